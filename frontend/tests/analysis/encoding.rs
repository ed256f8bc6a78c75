//! Which bytes are read, as what, and which are refused.

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
use ltry_frontend::encoding::{decode, decode_source};
use ltry_frontend::unit::Calculus;

fn saved(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy, "{} cannot hold `{text}`", encoding.name());
    bytes.into()
}

fn source(bytes: &[u8]) -> Result<String, String> {
    decode_source("f", bytes, Calculus::Try).map_err(|error| error.title)
}

#[test]
fn unicode_with_or_without_a_mark() {
    for text in ["def café = λx. \"привет 𝜆\"\nend\n", "a\n", "\n1"] {
        for written in [text.to_string(), format!("\u{feff}{text}")] {
            let utf16 =
                |order: fn(u16) -> [u8; 2]| written.encode_utf16().flat_map(order).collect();
            let utf32 = |order: fn(u32) -> [u8; 4]| {
                written.chars().map(u32::from).flat_map(order).collect()
            };
            let forms: [Vec<u8>; 5] = [
                written.clone().into(),
                utf16(u16::to_le_bytes),
                utf16(u16::to_be_bytes),
                utf32(u32::to_le_bytes),
                utf32(u32::to_be_bytes),
            ];
            forms.iter().for_each(|bytes| assert_eq!(decode(bytes).unwrap(), text));
        }
    }
}

#[test]
fn line_ends_and_stray_zeros() {
    assert_eq!(decode(b"a\r\nb\rc\n\r\n").unwrap(), "a\nb\nc\n\n");
    for text in ["one two three four five\0", ""] {
        assert_eq!(decode(text.as_bytes()).unwrap(), text);
    }
}

#[test]
fn western_text_is_read_however_short() {
    let texts = "é|ß|äöü|café €|Zoë|crème brûlée|Größe|ação|¿Qué?|« été »|smörgåsbord|œuvre|Tromsø François|£5|25 °C|\
        10 µs|“hi”|“a”\\n|½ ½ ½|68µm €|it’s|a – b|François Müller Søren José|Shqipëria ëndërron";
    for text in texts.split('|') {
        assert_eq!(decode(&saved(WINDOWS_1252, text)).unwrap(), text);
        let program = format!("def main = (\\x. x) \"{text}\"");
        assert_eq!(source(&saved(WINDOWS_1252, &program)), Ok(program));
    }
}

#[test]
fn other_scripts_are_refused_however_short() {
    for (encoding, texts) in [
        (GBK, "λ|λx. x|中|中文|你好，世界|a中b"),
        (SHIFT_JIS, "λ|λx. x|日本|こんにちは|ソ|学|山田|ｱｲｳ"),
        (EUC_KR, "λ|λx. x|한|한글|안녕하세요"),
        (WINDOWS_1253, "λ|λx. x|λxλy. x|λ-calculus|α + β|αβγ|και|καλημέρα"),
        (encoding_rs::WINDOWS_1254, "tarafından yazılmıştır"),
        (WINDOWS_1251, "да|привет"),
    ] {
        for text in texts.split('|') {
            let error = decode(&saved(encoding, text)).expect_err(text).to_string();
            assert!(error.contains("encoding"), "{error}");
            let error = source(&saved(encoding, &format!("\n\"{text}\""))).expect_err(text);
            assert!(error.contains("line 2") && error.contains("encoding"), "{error}");
        }
    }
}

#[test]
fn a_greek_letter_that_binds_settles_the_encoding() {
    for encoding in [GBK, SHIFT_JIS, EUC_KR, WINDOWS_1253] {
        for text in ["λx. x", "(λf x -> f x) \"ι\"", "λα. λ(a, _). α", "(λx. x"] {
            assert_eq!(source(&saved(encoding, text)).as_deref(), Ok(text));
        }
        let text = "μa.[a] 1";
        assert_eq!(decode_source("f", &saved(encoding, text), Calculus::LambdaMu).unwrap(), text);
    }
    // These start with the byte of `λ`.
    assert!(source(&saved(WINDOWS_1251, "def лист = 1")).is_err());
    let albanian = "def një = \\ëx. 1";
    assert_eq!(source(&saved(WINDOWS_1252, albanian)).as_deref(), Ok(albanian));
}

#[test]
fn a_damaged_byte_is_refused_outside_comments() {
    let damaged =
        |before: &str, after: &str| [before.as_bytes(), b"\xe9", after.as_bytes()].concat();
    assert_eq!(source(&damaged("λx. x -- ", "")).unwrap(), "λx. x -- \u{fffd}");
    assert!(source(&damaged("λx.\n\"", "\"")).unwrap_err().contains("line 2 is not valid UTF-8"));
    assert!(decode(&damaged("λ", "")).unwrap_err().to_string().contains("not valid UTF-8"));
    assert!(decode(b"\xff\xfe\0\0a\0\0\0b").unwrap_err().to_string().contains("not valid UTF-32"));
}
