//! Recognising `else`, `...`, `unquote` and their like, under whatever name they were imported.

use sleight_datum::Value;

use crate::builtin::Builtin;
use crate::identifier::Id;
use crate::memo::Memo;
use crate::scope::{Meaning, Scope};

impl<'gc> Scope<'gc> {
    /// Which of `keywords` `id` is bound to. A module that did not import a keyword may still use
    /// its name.
    #[inline(always)]
    pub(crate) fn keyword_among(
        self,
        id: Id<'gc>,
        keywords: &[Builtin],
        host: &Memo<'_, 'gc>,
    ) -> Option<Builtin> {
        // Nearly every name is no keyword at the top level, which saves looking through the scopes.
        let (module, name) = (id.home(self).module(), id.symbol());
        let keyword = host.builtin_named(module, name).filter(|it| keywords.contains(it))?;
        (self.resolve(id) == Meaning::Global(module, name)).then_some(keyword)
    }

    #[inline]
    pub(crate) fn is_keyword(
        self,
        form: Value<'gc>,
        keyword: Builtin,
        host: &Memo<'_, 'gc>,
    ) -> bool {
        Id::of(form).is_some_and(|id| self.keyword_among(id, &[keyword], host).is_some())
    }

    /// A custom ellipsis replaces `...` among the identifiers that were written along with it.
    pub(crate) fn is_ellipsis(self, form: Value<'gc>, host: &Memo<'_, 'gc>) -> bool {
        let Some(id) = Id::of(form) else { return false };
        let customs = Some(self.setting().ellipses()).filter(|list| !list.is_nil());
        let custom =
            |list: Value<'gc>| list.items().filter_map(Id::of).find(|it| it.has_marks_of(id));
        match customs.and_then(custom) {
            Some(custom) => custom.symbol() == id.symbol(),
            None => self.keyword_among(id, &[Builtin::Ellipsis], host).is_some(),
        }
    }
}
