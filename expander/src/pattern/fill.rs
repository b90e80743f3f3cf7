//! Filling in a template.

use sleight_datum::effort::pace;
use sleight_datum::{Error, Gc, ListBuilder, Result, Value, Vector};

use super::{Each, InVector, Quoted, Template};
use crate::error::Violation;
use crate::identifier::Id;
use crate::limits::MAX_ELEMENTS;
use crate::origin::{Expansion, Site};
use crate::scope::Scope;
use crate::support::deeper;
use crate::syntax::{Elements, Forms, peel, uncons};

pub(crate) struct Filler<'a, 'gc> {
    pub gc: Gc<'gc>,
    pub slots: &'a mut [Value<'gc>],
    /// For `syntax-rules`, what to rename the template's identifiers with.
    pub mark: Option<Expansion<'gc>>,
    pub scope: Option<Scope<'gc>>,
    /// How many elements the ellipses have made.
    pub work: usize,
}

impl<'gc> Filler<'_, 'gc> {
    #[inline]
    pub fn fill(&mut self, template: Template<'gc>) -> Result<'gc> {
        self.part(template.root(), 0)
    }

    #[inline(always)]
    fn part(&mut self, node: Value<'gc>, depth: usize) -> Result<'gc> {
        if let Some(slot) = node.get::<usize>() {
            Ok(self.slots[slot])
        } else if node.as_pair().is_some() {
            deeper(depth, || self.list(node, depth + 1))
        } else if let (Some(id), Some(scope)) = (node.get::<Id>(), self.scope) {
            Ok(id.renamed(self.gc, self.mark, scope).into())
        } else if let Some(vector) = node.get() {
            self.vector(vector, depth)
        } else {
            Ok(node.get().map_or(node, Quoted::datum))
        }
    }

    fn vector(&mut self, vector: InVector<'gc>, depth: usize) -> Result<'gc> {
        let elements: Forms = Elements::of(self.part(vector.list(), depth)?).collect();
        Ok(Vector::new(self.gc, &elements).into())
    }

    fn list(&mut self, mut node: Value<'gc>, depth: usize) -> Result<'gc> {
        let mut output = ListBuilder::new(self.gc);
        while let Some(pair) = node.as_pair() {
            node = pair.cdr();
            match pair.car().get::<Each>() {
                // `x ...` at the end of a list is the very list that `x` matched.
                Some(each) if node.is_nil() && each.element().is::<usize>() => {
                    let slot = each.lists().each::<usize>().next();
                    return Ok(output.finish_onto(slot.map_or(node, |slot| self.slots[slot])));
                }
                Some(each) => self.repeat(each, &mut output, depth)?,
                None => output.push(self.part(pair.car(), depth)?),
            }
        }
        Ok(output.finish_onto(self.part(node, depth)?))
    }

    fn repeat(
        &mut self,
        each: Each<'gc>,
        output: &mut ListBuilder<'gc>,
        depth: usize,
    ) -> Result<'gc, ()> {
        let (element, members) = (each.element(), each.members());
        let mut lists: Forms = each.lists().each::<usize>().map(|slot| self.slots[slot]).collect();
        while uncons(lists[0]).is_some() {
            for (list, slot) in lists.iter_mut().zip(members.each::<usize>()) {
                (self.slots[slot], *list) = uncons(*list).ok_or_else(|| self.unequal_lengths())?;
            }
            match element.get() {
                Some(inner) => deeper(depth, || self.repeat(inner, output, depth + 1))?,
                None => output.push(self.part(element, depth)?),
            }
            pace(self.gc)?;
            self.work += 1;
            if self.work > MAX_ELEMENTS {
                return Err(self.too_large());
            }
        }
        if lists.iter().all(|&list| peel(list).is_nil()) {
            Ok(())
        } else {
            Err(self.unequal_lengths())
        }
    }

    #[cold]
    fn unequal_lengths(&self) -> Error<'gc> {
        let message = "The variables under one ellipsis matched lists of different lengths";
        let error = Error::new(self.gc, "wrong-type-arg", message, &[]);
        let Some(mark) = self.mark else { return error };
        error.in_procedure(self.gc, mark.name().name()).at(self.gc, mark.span())
    }

    #[cold]
    fn too_large(&self) -> Error<'gc> {
        let message = format!("a template makes more than {MAX_ELEMENTS} elements");
        let site = Site { origin: self.mark.into(), expansion: self.mark, depth: 0 };
        Violation::new(self.gc, &message, Value::FALSE).at(self.gc, site)
    }
}
