//! Top-level declarations, and looking them up.

use super::type_expr::Variables;
use super::{ConstructorType, Layer, Origin, Resolver, Scope, Signature, Written};
use crate::constructor::{ConId, Constructor, Notation};
use crate::diagnostic::Diagnostic;
use crate::suggest::did_you_mean;
use crate::syntax::symbol::Symbol;
use crate::syntax::tree::{self, Declaration, Expr};
use crate::term::{Builtin, Def, DefId, Spelling, TermId};
use crate::types::{DataId, DataType, Head};
use crate::unit::Library;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) enum Global {
    Def(DefId),
    Constructor(ConId),
    Builtin(Builtin),
}

impl<'a> Resolver<'a> {
    pub(super) fn declare(&mut self, layer: &'a Layer) {
        self.scopes.push(Scope::default());
        self.visible_scopes = self.scopes.len();
        if layer.origin == Origin::Repeated {
            return layer.declarations.iter().for_each(|declaration| self.repeat(declaration));
        }
        // Types first, and definitions before signatures, as any order is allowed.
        let mut data_types = Vec::new();
        for declaration in &layer.declarations {
            match declaration {
                Declaration::Data(data) => data_types.push((self.declare_type(data), data)),
                Declaration::Definition(definition) => {
                    self.declare_definition(definition, layer.origin)
                }
                Declaration::Signature(_) | Declaration::Import(_) => {}
            }
        }
        for (id, data) in data_types {
            self.declare_constructors(id, data);
        }
        for declaration in &layer.declarations {
            if let Declaration::Signature(signature) = declaration {
                self.attach_signature(signature);
            }
        }
    }

    /// Copies what the declaration at the same place has put in an earlier scope.
    fn repeat(&mut self, declaration: &Declaration) {
        let Some((own, earlier)) = self.scopes.split_last_mut() else { return };
        match declaration {
            Declaration::Definition(tree::Definition { name, .. }) => {
                let mut all = earlier.iter().filter_map(|scope| scope.defs.get(&name.symbol));
                let same = all.find(|(written, _)| written.definition.name.span == name.span);
                own.defs.extend(same.map(|&it| (name.symbol, it)));
            }
            Declaration::Data(tree::Data { name, variants, .. }) => {
                let declares_it = |scope: &&Scope| {
                    scope.types.get(&name.symbol).is_some_and(|&(_, span)| span == name.span)
                };
                let Some(scope) = earlier.iter().find(declares_it) else { return };
                own.types.insert(name.symbol, scope.types[&name.symbol]);
                for symbol in variants.iter().map(|variant| variant.name.symbol) {
                    own.constructors
                        .extend(scope.constructors.get(&symbol).map(|&it| (symbol, it)));
                }
            }
            Declaration::Signature(_) | Declaration::Import(_) => {}
        }
    }

    fn own_scope(&mut self) -> &mut Scope<'a> {
        &mut self.scopes[self.visible_scopes - 1]
    }

    fn is_broken(&self, definition: &tree::Definition) -> bool {
        matches!(self.tree.exprs[definition.function.body].0, Expr::Invalid)
    }

    fn declare_definition(&mut self, definition: &'a tree::Definition, origin: Origin) {
        let name = definition.name;
        if let Some(&(first, _)) = self.own_scope().defs.get(&name.symbol) {
            if !self.is_broken(definition) && !self.is_broken(first.definition) {
                let hint = "rename one; a function has one equation, and tells arguments apart with `case`";
                self.report.add(self.twice("defined", name, first.definition.name.span).hint(hint));
            }
            return;
        }
        let written = Written { definition, signature: None, scopes: self.visible_scopes };
        let id = (origin == Origin::User).then(|| self.allocate(written));
        self.own_scope().defs.insert(name.symbol, (written, id));
    }

    /// Gives a definition its id. Its body and names follow later.
    fn allocate(&mut self, written: Written<'a>) -> DefId {
        let tree::Ident { symbol, span } = written.definition.name;
        let spelling = self.spelling(symbol).clone();
        self.written.push(written);
        self.declared.dependencies.push(Vec::new());
        self.terms.defs.push(Def { spelling, names: [].into(), body: TermId(0), span })
    }

    fn attach_signature(&mut self, signature: &'a tree::Signature) {
        let name = signature.name;
        let scope = &mut self.scopes[self.visible_scopes - 1];
        let Some((written, id)) = scope.defs.get_mut(&name.symbol) else {
            let symbols = &self.tree.symbols;
            return self.report.add_error_with(|| {
                let spelling = &symbols[name.symbol];
                let nearest = did_you_mean(spelling, scope.defs.keys().map(|&it| &*symbols[it]));
                Diagnostic::error(format!("`{spelling}` has a signature but no definition"))
                    .label(name.span, "")
                    .hint(nearest.unwrap_or_else(|| format!("add `def {spelling} … = …`")))
            });
        };
        let earlier = written.signature.replace(signature);
        if let Some(id) = *id {
            self.written[id] = *written;
        }
        if let Some(earlier) = earlier {
            self.report.add(self.twice("given a signature", name, earlier.name.span));
        }
    }

    fn declare_type(&mut self, data: &tree::Data) -> DataId {
        let spelling = self.spelling(data.name.symbol).clone();
        let id = self.types.data.push(DataType { spelling, arity: data.parameters.len() });
        let (first, span) =
            *self.own_scope().types.entry(data.name.symbol).or_insert((id, data.name.span));
        if first != id {
            self.report.add(self.twice("declared", data.name, span));
        }
        id
    }

    fn declare_constructors(&mut self, id: DataId, data: &tree::Data) {
        self.require_distinct("listed", data.parameters.iter().copied());
        let parameters: Vec<_> = data.parameters.iter().map(|_| self.types.generic()).collect();
        let symbols = data.parameters.iter().map(|parameter| parameter.symbol);
        let mut variables =
            Variables::Parameters(data.name, symbols.zip(parameters.clone()).collect());
        let result = self.types.apply(Head::Data(id), &parameters);
        let first = ConId(self.terms.constructors.len() as u32);
        for tree::Variant { name, fields } in &data.variants {
            let constructor = self.terms.constructors.push(Constructor {
                notation: Notation::Named(self.spelling(name.symbol).clone()),
                fields: fields.iter().map(|&(field, _)| field).collect(),
                first,
                siblings: data.variants.len() as u32,
            });
            let fields = fields.iter().map(|&(_, ty)| self.type_expr(ty, &mut variables)).collect();
            self.declared.constructors.insert(constructor, ConstructorType { fields, result });
            let known = self.own_scope().constructors.entry(name.symbol);
            let (earlier, span) = *known.or_insert((constructor, name.span));
            if earlier != constructor {
                self.report.add(self.twice("declared", *name, span));
            }
        }
    }

    /// Resolves the signatures, once the free names that they must list are known.
    pub(super) fn signatures(&mut self) {
        for def in self.written.ids() {
            if let Written { signature: Some(signature), scopes, .. } = self.written[def] {
                self.visible_scopes = scopes;
                self.signature(def, signature);
            }
        }
    }

    fn signature(&mut self, def: DefId, written: &tree::Signature) {
        let errors = self.report.errors();
        let mut variables = Variables::Quantified(FxHashMap::default());
        let ty = self.type_expr(written.ty, &mut variables);
        self.require_distinct("listed", written.throws.iter().map(|&(name, _)| name));
        let mut listed = FxHashMap::default();
        for &(name, payload) in &written.throws {
            listed.insert(self.spelling(name.symbol), self.type_expr(payload, &mut variables));
        }
        self.compare_names(def, written, &listed.keys().copied().collect());
        // With a faulty signature, the definition is inferred as if it had none.
        if self.report.errors() == errors {
            let names = self.terms.defs[def].names.iter();
            let names = names.map(|&name| listed[&self.terms.names[name]]).collect();
            let variables = variables.into_spelt(&self.tree.symbols);
            self.declared
                .signatures
                .insert(def, Signature { ty, names, variables, span: written.span });
        }
    }

    fn compare_names(
        &mut self,
        def: DefId,
        written: &tree::Signature,
        listed: &FxHashSet<&Spelling>,
    ) {
        let Def { spelling: owner, names, .. } = &self.terms.defs[def];
        for &name in names.iter().filter(|&&name| !listed.contains(&self.terms.names[name])) {
            let spelling = &self.terms.names[name];
            let joint = if listed.is_empty() { "throws" } else { "," };
            self.report.add(
                Diagnostic::error(format!("the signature of `{owner}` does not list `{spelling}`"))
                    .label(self.declared.name_spans[name], format!("this can throw `{spelling}`"))
                    .label(written.span, "a signature lists every free name")
                    .hint(format!(
                        "add `{joint} {spelling}(…)` with the payload's type, or catch it"
                    )),
            );
        }
        let free: FxHashSet<_> = names.iter().map(|&name| &self.terms.names[name]).collect();
        for (name, _) in &written.throws {
            let spelling = &self.tree.symbols[name.symbol];
            // A body with an error may have lost its throws.
            if !free.contains(spelling) && self.report.errors() == 0 {
                let warning = Diagnostic::warning(format!("`{owner}` never throws `{spelling}`"));
                self.report.add(warning.label(name.span, "listed, but not free in the definition"));
            }
        }
    }

    pub(super) fn global(&mut self, symbol: Symbol) -> Option<Global> {
        for index in (0..self.visible_scopes).rev() {
            if let Some(&(written, id)) = self.scopes[index].defs.get(&symbol) {
                let id = id.unwrap_or_else(|| {
                    let id = self.allocate(written);
                    self.scopes[index].defs.insert(symbol, (written, Some(id)));
                    id
                });
                return Some(Global::Def(id));
            }
            if let Some(&(constructor, _)) = self.scopes[index].constructors.get(&symbol) {
                return Some(Global::Constructor(constructor));
            }
        }
        let builtin = self.builtins().find(|it| *it.spelling() == **self.spelling(symbol));
        builtin.map(Global::Builtin).or_else(|| self.constructor(symbol).map(Global::Constructor))
    }

    /// A term has none, and the other calculi have no names for one to throw.
    fn builtins(&self) -> impl Iterator<Item = Builtin> {
        Builtin::written().filter(|builtin| match self.rules.library {
            Library::Prelude => true,
            Library::Builtins => builtin.thrown().is_empty(),
            Library::None => false,
        })
    }

    pub(super) fn visible(&self) -> impl Iterator<Item = &Scope<'a>> {
        self.scopes[..self.visible_scopes].iter().rev()
    }

    pub(super) fn constructor(&self, symbol: Symbol) -> Option<ConId> {
        let declared = self.visible().find_map(|scope| scope.constructors.get(&symbol));
        declared.map(|&(constructor, _)| constructor).or(match &**self.spelling(symbol) {
            "False" => Some(ConId::FALSE),
            "True" => Some(ConId::TRUE),
            _ => None,
        })
    }

    pub(super) fn constructor_spellings(&self) -> impl Iterator<Item = &str> {
        let declared = self.visible().flat_map(|scope| scope.constructors.keys());
        declared.map(|&symbol| &**self.spelling(symbol)).chain(["False", "True"])
    }

    pub(super) fn global_spellings(&self) -> impl Iterator<Item = &str> {
        let defs = self.visible().flat_map(|scope| scope.defs.keys());
        let builtins = self.builtins().map(|builtin| -> &str { builtin.spelling() });
        defs.map(|&symbol| &**self.spelling(symbol))
            .chain(self.tree.unparsed.iter().copied())
            .chain(builtins)
            .chain(self.constructor_spellings())
    }
}
