//! A message, read as a Rust value.

use super::Whole;
use super::mismatch::{Mismatch, Step};
use super::types::Catalogue;
use ltry_frontend::constructor::{ConId, Constructor, Notation};
use ltry_frontend::term::Spelling;
use ltry_vm::message::{Collection, Message, Piece};
use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};
use serde::forward_to_deserialize_any;

type Decoded<T> = Result<T, Mismatch>;

pub(crate) fn decode<T: DeserializeOwned>(
    message: &Message,
    whole: Whole,
    catalogue: &Catalogue,
) -> Decoded<T> {
    T::deserialize(&mut Decoder { message, catalogue, next: 0, depth: 0, whole })
}

struct Decoder<'de> {
    message: &'de Message,
    catalogue: &'de Catalogue,
    next: usize,
    depth: usize,
    whole: Whole,
}

/// How the parts of a value are known.
#[derive(Clone, Copy)]
enum Naming<'de> {
    Elements,
    Positions,
    Labels(&'de [Spelling]),
    Entries,
    /// The one part is the value itself.
    Alone,
    /// It is the one entry of a map from a constructor's name to its fields.
    Tagged(&'de Constructor),
}

impl<'de> Decoder<'de> {
    fn peek(&self) -> Decoded<&'de Piece> {
        self.message.pieces.get(self.next).ok_or_else(|| Mismatch::new("the value has ended"))
    }

    fn constructor(&self) -> Option<&'de Constructor> {
        let Ok(&Piece::Data(id, _)) = self.peek() else { return None };
        Some(&self.catalogue.constructors[id])
    }

    fn is(&self, name: &str, fields: usize) -> bool {
        let constructor = self.constructor().filter(|it| it.fields.len() == fields);
        constructor.and_then(Constructor::name).is_some_and(|it| **it == *name)
    }

    fn skip(&mut self) -> Decoded<()> {
        let mut unread = 1;
        while unread > 0 {
            unread = unread + self.peek()?.parts() - 1;
            self.next += 1;
        }
        Ok(())
    }

    /// Lets `visit` read so many parts, and requires that it reads them all.
    fn parts<T>(
        &mut self,
        naming: Naming<'de>,
        count: usize,
        visit: impl FnOnce(&mut Parts<'_, 'de>) -> Decoded<T>,
    ) -> Decoded<T> {
        let mut parts = Parts { decoder: self, naming, count, read: 0 };
        let value = visit(&mut parts)?;
        match parts.read {
            read if read == count => Ok(value),
            read => Err(Mismatch::new(format!("it has {count} parts, of which Rust takes {read}"))),
        }
    }

    /// The fields of the constructor that is next, as a map if they have names.
    fn fields<V: Visitor<'de>>(
        &mut self,
        constructor: &'de Constructor,
        visitor: V,
    ) -> Decoded<V::Value> {
        self.next += 1;
        match &constructor.labels[..] {
            [] => {
                self.parts(Naming::Positions, constructor.fields.len(), |it| visitor.visit_seq(it))
            }
            labels => self.parts(Naming::Labels(labels), labels.len(), |it| visitor.visit_map(it)),
        }
    }

    fn only_field<T>(&mut self, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Decoded<T> {
        self.next += 1;
        self.deeper(read)
    }

    fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> Decoded<T>) -> Decoded<T> {
        self.depth += 1;
        let value = Mismatch::descend(self.depth - 1, || read(self));
        self.depth -= 1;
        value
    }

    fn data<V: Visitor<'de>>(&mut self, id: ConId, visitor: V) -> Decoded<V::Value> {
        let constructor = &self.catalogue.constructors[id];
        if self.is("Just", 1) {
            return self.only_field(|this| visitor.visit_some(this));
        }
        match (&constructor.notation, constructor.fields.len()) {
            (Notation::Named(_), 1..) if constructor.siblings > 1 => {
                self.parts(Naming::Tagged(constructor), 2, |it| visitor.visit_map(it))
            }
            (_, 1..) => self.fields(constructor, visitor),
            (notation, 0) => {
                self.next += 1;
                match notation {
                    _ if constructor.first == ConId::FALSE => visitor.visit_bool(id == ConId::TRUE),
                    Notation::Named(name) if **name == *"Nothing" => visitor.visit_none(),
                    Notation::Named(name) => visitor.visit_borrowed_str(name),
                    Notation::Tuple | Notation::Nil | Notation::Cons => visitor.visit_unit(),
                }
            }
        }
    }
}

impl<'de> Deserializer<'de> for &mut Decoder<'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let (piece, text) = (self.peek()?, &self.message.text);
        self.next += usize::from(!matches!(piece, Piece::Data(..)));
        match *piece {
            Piece::Int(number) => visitor.visit_i64(number),
            Piece::Float(number) => visitor.visit_f64(number),
            Piece::Char(character) => visitor.visit_char(character),
            Piece::String(ref range) => visitor.visit_borrowed_str(&text[range.clone()]),
            Piece::Integer(ref range) => match &text[range.clone()] {
                digits if let Ok(number) = digits.parse() => visitor.visit_i64(number),
                digits if let Ok(number) = digits.parse() => visitor.visit_u64(number),
                digits if let Ok(number) = digits.parse() => visitor.visit_i128(number),
                digits if let Ok(number) = digits.parse() => visitor.visit_u128(number),
                digits => visitor.visit_borrowed_str(digits),
            },
            Piece::Data(id, _) => self.data(id, visitor),
            Piece::Collection(Collection::Map(..), _) => {
                self.parts(Naming::Entries, piece.parts(), |it| visitor.visit_map(it))
            }
            Piece::Collection(_, count) => {
                self.parts(Naming::Elements, count, |it| visitor.visit_seq(it))
            }
            Piece::Function => {
                Err(Mismatch::new("it is a function, and only data passes to a host"))
            }
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        let Piece::Integer(range) = self.peek()? else { return self.deserialize_any(visitor) };
        self.next += 1;
        visitor.visit_borrowed_str(&self.message.text[range.clone()])
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Decoded<V::Value> {
        if self.constructor().is_some_and(|it| it.fields.is_empty() && it.is_alone()) {
            self.next += 1;
            return visitor.visit_unit();
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Decoded<V::Value> {
        let is_box =
            |it: &Constructor| it.is_alone() && it.fields.len() == 1 && it.labels.is_empty();
        if self.is(name, 1) || self.constructor().is_some_and(is_box) {
            return self.only_field(|this| visitor.visit_newtype_struct(this));
        }
        self.deeper(|this| visitor.visit_newtype_struct(this))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Decoded<V::Value> {
        if (self.whole, self.depth, length) == (Whole::Arguments(1), 0, 1) {
            return self.parts(Naming::Alone, 1, |it| visitor.visit_seq(it));
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Decoded<V::Value> {
        self.deserialize_struct(name, &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Decoded<V::Value> {
        match self.constructor().map(|it| (it, it.name())) {
            Some((constructor, Some(own))) if constructor.is_alone() || **own == *name => {
                self.fields(constructor, visitor)
            }
            Some((_, Some(own))) => Err(Mismatch::new(format!("expected `{name}`, found `{own}`"))),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Decoded<V::Value> {
        match (self.constructor().filter(|it| it.name().is_some()), self.peek()?) {
            (Some(constructor), _) => visitor.visit_enum(Fields(self, constructor)),
            (_, Piece::String(range)) => {
                self.next += 1;
                visitor.visit_enum(StrDeserializer::new(&self.message.text[range.clone()]))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf option unit seq map
        identifier
    }
}

struct Parts<'d, 'de> {
    decoder: &'d mut Decoder<'de>,
    naming: Naming<'de>,
    count: usize,
    read: usize,
}

impl<'de> Parts<'_, 'de> {
    fn next<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<S::Value> {
        let (index, naming) = (self.read, self.naming);
        self.read += 1;
        let part = self.decoder.deeper(|decoder| match naming {
            Naming::Tagged(constructor) => seed.deserialize(Fields(decoder, constructor)),
            _ => seed.deserialize(decoder),
        });
        part.map_err(|mismatch| match naming {
            Naming::Elements => mismatch.within(Step::Element(index)),
            Naming::Labels(labels) if let Some(label) = labels.get(index) => {
                mismatch.within(Step::Field(label.to_string()))
            }
            Naming::Positions | Naming::Labels(_) => mismatch.within(Step::Position(index)),
            Naming::Entries if index.is_multiple_of(2) => mismatch.within(Step::Key(index / 2)),
            Naming::Entries => mismatch.within(Step::Value(index / 2)),
            Naming::Alone | Naming::Tagged(_) => mismatch,
        })
    }
}

impl<'de> SeqAccess<'de> for Parts<'_, 'de> {
    type Error = Mismatch;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<Option<S::Value>> {
        (self.read < self.count).then(|| self.next(seed)).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.count - self.read)
    }
}

impl<'de> MapAccess<'de> for Parts<'_, 'de> {
    type Error = Mismatch;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<Option<S::Value>> {
        let key = match self.naming {
            _ if self.read >= self.count => return Ok(None),
            Naming::Labels(labels) => &labels[self.read],
            Naming::Tagged(constructor) => {
                self.read += 1;
                constructor.name().map_or("", |name| name)
            }
            _ => return self.next(seed).map(Some),
        };
        seed.deserialize(StrDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Decoded<S::Value> {
        self.next(seed)
    }
}

/// What the constructor that is next holds: its one field if that has no name, or else all of them.
struct Fields<'d, 'de>(&'d mut Decoder<'de>, &'de Constructor);

impl Fields<'_, '_> {
    fn is_single(&self) -> bool {
        self.1.fields.len() == 1 && self.1.labels.is_empty()
    }
}

impl<'de> Deserializer<'de> for Fields<'_, 'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Decoded<V::Value> {
        match self.is_single() {
            true => self.0.only_field(|decoder| decoder.deserialize_any(visitor)),
            false => self.0.fields(self.1, visitor),
        }
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> EnumAccess<'de> for Fields<'_, 'de> {
    type Error = Mismatch;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Decoded<(S::Value, Self)> {
        let name = StrDeserializer::<Mismatch>::new(self.1.name().map_or("", |name| name));
        Ok((seed.deserialize(name)?, self))
    }
}

impl<'de> VariantAccess<'de> for Fields<'_, 'de> {
    type Error = Mismatch;

    fn unit_variant(self) -> Decoded<()> {
        self.0.next += 1;
        match self.1.fields.len() {
            0 => Ok(()),
            count => Err(Mismatch::invalid_length(count, &"a constructor without fields")),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Decoded<S::Value> {
        if self.1.fields.len() != 1 {
            return seed.deserialize(self);
        }
        let field = self.0.only_field(|decoder| seed.deserialize(decoder));
        field.map_err(|mismatch| mismatch.within(Step::Position(0)))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Decoded<V::Value> {
        self.0.next += 1;
        self.0.parts(Naming::Positions, self.1.fields.len(), |it| visitor.visit_seq(it))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Decoded<V::Value> {
        self.0.fields(self.1, visitor)
    }
}
