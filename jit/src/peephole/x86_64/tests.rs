//! Random machine code runs alike before and after, and each rule is seen to fire.

use super::decode::{self, Input};
use super::graph::{Block, Graph};
use super::padding::{Padding, WINDOW};
use super::registers::sized_like;
use super::step::{Control, Label, Step};
use super::{encode, optimise};
use crate::peephole::Callee;
use fastrand::Rng;
use iced_x86::{Code, ConditionCode, Decoder, FlowControl, Instruction, MemoryOperand, Register};
use region::Protection;

use Register::{CL, EAX, R8, R9, RAX, RCX, RDI, RDX, RSI};

const DATA: [Register; 6] = [RAX, RCX, RDX, RSI, R8, R9];
/// As in Cranelift's code, nothing reads the bits above a condition.
const CONDITION: Register = Register::R10L;
/// It counts the turns of the one loop. `rdi` points to the memory.
const COUNTER: Register = Register::R11;
const WORDS: usize = 16;

type Memory = [u64; WORDS];

fn step<Error: std::fmt::Debug>(instr: Result<Instruction, Error>) -> Step {
    Step::new(instr.unwrap(), Control::Next)
}

fn branch(condition: ConditionCode, target: usize) -> Step {
    let instr = Instruction::with_branch(Code::Jne_rel32_64, 0).unwrap();
    Step::new(instr, Control::Branch(condition, Label(target)))
}

fn word(index: usize) -> MemoryOperand {
    MemoryOperand::with_base_displ(RDI, 8 * index as i64)
}

/// A few steps, which may branch to any of some blocks.
fn snippet(random: &mut Rng, targets: std::ops::Range<usize>) -> Vec<Step> {
    use Instruction as I;
    let [a, b, c] = [(); 3].map(|()| DATA[random.usize(..DATA.len())]);
    let (memory, target) = (word(random.usize(..WORDS)), random.usize(targets));
    let half = |whole| sized_like(EAX, whole);
    let copy = step(I::with2(Code::Mov_rm64_r64, a, b));
    let outcome = random.choice([ConditionCode::e, ConditionCode::ne]).unwrap();
    match random.u32(..24) {
        0..6 => vec![copy],
        6 => vec![step(I::with2(Code::Mov_r64_rm64, a, memory))],
        7 | 8 => vec![step(I::with2(Code::Mov_rm64_r64, memory, a))],
        9 => vec![step(I::with2(Code::Add_r64_rm64, a, b))],
        10 => vec![step(I::with2(Code::Xor_rm32_r32, half(a), half(b)))],
        11 => vec![step(I::with2(Code::Lea_r64_m, a, MemoryOperand::with_base_index(b, c)))],
        12 => vec![step(I::with2(Code::Mov_rm32_r32, half(a), half(b)))],
        13 => vec![step(I::with2(Code::Shl_rm64_CL, a, CL))],
        14 => vec![step(I::with1(Code::Mul_rm64, a))],
        15 => vec![
            step(I::with2(Code::Cmp_r64_rm64, a, c)),
            step(I::with2(Code::Cmovl_r64_rm64, a, b)),
        ],
        16 => vec![
            step(I::with2(Code::Test_rm64_imm32, a, random.i32(1..300))),
            branch(outcome, target),
        ],
        17 => vec![
            step(I::with2(Code::Mov_r64_rm64, b, memory)),
            step(I::with2(Code::Cmp_r64_rm64, a, b)),
            branch(ConditionCode::a, target),
        ],
        18 => vec![step(I::with3(Code::Imul_r64_rm64_imm8, a, b, 7))],
        19 => vec![step(I::with2(Code::Mov_rm8_r8, sized_like(CL, a), sized_like(CL, b)))],
        20 => vec![step(I::with2(Code::Shr_rm32_imm8, half(a), 3))],
        21 => vec![
            step(I::with2(Code::Cmp_r64_rm64, a, c)),
            step(I::with2(Code::Cmovb_r32_rm32, half(a), half(b))),
        ],
        _ => vec![
            step(I::with2(Code::Add_r64_rm64, a, c)),
            step(I::with1(Code::Seto_rm8, CONDITION)),
            if random.bool() { copy } else { step(I::with2(Code::Add_r64_rm64, b, c)) },
            step(I::with2(Code::Test_rm8_r8, CONDITION, CONDITION)),
            branch(outcome, target),
        ],
    }
}

fn random_graph(random: &mut Rng) -> Graph {
    let last = random.usize(3..10);
    let mut entry: Block = (0..)
        .zip(DATA)
        .map(|(at, to)| step(Instruction::with2(Code::Mov_r64_rm64, to, word(at))))
        .collect();
    entry
        .extend([step(Instruction::with2(Code::Mov_rm64_imm32, COUNTER, 3)), Step::jump(Label(1))]);
    let mut blocks = vec![entry];
    for index in 1..last {
        let snippets = 0..random.usize(..12);
        let mut block: Block =
            snippets.flat_map(|_| snippet(random, index + 1..last + 1)).collect();
        block.push(Step::jump(Label(random.usize(index + 1..=(index + 2).min(last)))));
        blocks.push(block);
    }
    blocks.push(vec![
        step(Instruction::with2(Code::Sub_rm64_imm8, COUNTER, 1)),
        branch(ConditionCode::ne, 1),
        Step::new(Instruction::with(Code::Retnq), Control::Return(Callee::Caller(2))),
    ]);
    Graph { blocks, ..Graph::default() }
}

fn run(code: &[u8], mut memory: Memory) -> (u64, Memory) {
    let mut pages = region::alloc(code.len(), Protection::READ_WRITE).unwrap();
    let start = pages.as_mut_ptr::<u8>();
    // SAFETY: the pages hold the code, which touches only the memory that it is given and registers
    // that a callee may change, and then returns.
    let result = unsafe {
        std::ptr::copy_nonoverlapping(code.as_ptr(), start, code.len());
        region::protect(start, code.len(), Protection::READ_EXECUTE).unwrap();
        std::mem::transmute::<*mut u8, extern "sysv64" fn(&mut Memory) -> u64>(start)(&mut memory)
    };
    (result, memory)
}

fn bytes(graph: &Graph, padding: Padding) -> Vec<u8> {
    encode::graph(graph, padding).unwrap().bytes
}

fn decoded(bytes: &[u8]) -> Graph {
    let callees = vec![(0..bytes.len() as u32, Callee::Caller(2))];
    decode::graph(&Input { bytes, callees, ..Input::default() }).unwrap()
}

fn count(graph: &Graph, is_counted: impl Fn(&Step) -> bool) -> usize {
    graph.blocks.iter().flatten().filter(|step| is_counted(step)).count()
}

#[test]
fn random_code_keeps_its_result_and_its_stores() {
    let signs: [fn(&Step) -> bool; 4] = [
        |step| step.as_copy().is_some(),
        |step| step.instr().code() == Code::Test_rm8_r8,
        |step| step.instr().code() == Code::Test_rm64_imm32,
        |step| step.instr().code() == Code::Cmp_r64_rm64 && step.instr().memory_base() != RDI,
    ];
    let (random, mut rewritten) = (&mut Rng::with_seed(13), [0; 4]);
    for _ in 0..3000 {
        let original = bytes(&random_graph(random), Padding::None);
        let (before, mut after) = (decoded(&original), decoded(&original));
        optimise(&mut after);
        let padding = if random.bool() { Padding::None } else { Padding::AroundJumps };
        for _ in 0..3 {
            let memory = [(); WORDS].map(|()| random.u64(..) >> random.choice([0, 0, 61]).unwrap());
            let found = run(&bytes(&after, padding), memory);
            assert_eq!(found, run(&original, memory), "{before}\nbecame\n{after}");
        }
        for (sign, times) in signs.iter().zip(&mut rewritten) {
            *times += usize::from(count(&after, sign) < count(&before, sign));
        }
    }
    assert!(rewritten.iter().all(|&times| times > 200), "{rewritten:?}");
}

#[test]
fn padding_keeps_every_jump_within_its_window() {
    let (random, mut moved) = (&mut Rng::with_seed(32), 0);
    let straddles = |instr: &Instruction| {
        instr.flow_control() != FlowControl::Next
            && instr.ip() as usize / WINDOW != instr.next_ip() as usize / WINDOW
    };
    let straddlers = |code: &[u8]| Decoder::new(64, code, 0).iter().filter(straddles).count();
    for _ in 0..200 {
        let graph = random_graph(random);
        moved += straddlers(&bytes(&graph, Padding::None));
        assert_eq!(straddlers(&bytes(&graph, Padding::AroundJumps)), 0, "{graph}");
    }
    assert!(moved > 100, "only {moved} jumps had to move");
}

#[test]
fn a_copy_stays_where_a_branch_needs_the_old_value() {
    let increment = |to| step(Instruction::with2(Code::Add_rm64_imm8, to, 2));
    let copy = |to, from| step(Instruction::with2(Code::Mov_rm64_r64, to, from));
    let give_back =
        || Step::new(Instruction::with(Code::Retnq), Control::Return(Callee::Caller(2)));
    let optimised = |on_overflow: Block| {
        let sum = [copy(RSI, RAX), increment(RSI), branch(ConditionCode::o, 1), copy(RAX, RSI)];
        let blocks = vec![[&sum[..], &[give_back()]].concat(), on_overflow];
        let mut graph = Graph { blocks, ..Graph::default() };
        optimise(&mut graph);
        count(&graph, |step| step.as_copy().is_some())
    };
    assert_eq!(optimised(vec![Step::new(Instruction::with(Code::Ud2), Control::Trap)]), 0);
    assert_eq!(optimised(vec![give_back()]), 2);
}

#[test]
fn an_instruction_that_cannot_be_followed_is_refused() {
    const SYSCALL_THEN_JUNK: [u8; 3] = [0x0f, 0x05, 0x06];
    let refusal = decode::graph(&Input { bytes: &SYSCALL_THEN_JUNK, ..Input::default() }).err();
    assert!(refusal.is_some_and(|cause| cause.contains("cannot be followed")));
}
