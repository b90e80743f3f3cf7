//! Recognising `else`, `...`, `unquote` and their like, under whatever name they were imported.

use sleight_datum::Value;

use crate::Host;
use crate::builtin::Builtin;
use crate::classify::{Keyword, keyword_in};
use crate::identifier::Id;
use crate::memo::Memo;
use crate::scope::{Meaning, Scope};

impl<'gc> Scope<'gc> {
    /// Which of `keywords` `id` is bound to. A module that did not import a keyword may still use
    /// its name.
    pub(crate) fn keyword_among(
        self,
        id: Id<'gc>,
        keywords: &[Builtin],
        host: &Memo<'_, 'gc>,
    ) -> Option<Builtin> {
        let meaning = self.resolve(id);
        let Meaning::Global(module, name) = meaning else { return None };
        let named = || keywords.iter().copied().find(|keyword| keyword.name() == name.name());
        // The core library renames none, and asking would evaluate each macro that it mentions.
        if module == host.core_module() {
            return named();
        }
        match keyword_in(host, meaning, None) {
            Keyword::Of(definition) => definition.builtin().filter(|it| keywords.contains(it)),
            _ => named().filter(|_| host.find_variable(module, name).is_none()),
        }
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
        let mut customs = self.setting().ellipses().items().filter_map(Id::of);
        match customs.find(|custom| custom.has_marks_of(id)) {
            Some(custom) => custom.symbol() == id.symbol(),
            None => self.is_keyword(form, Builtin::Ellipsis, host),
        }
    }
}
