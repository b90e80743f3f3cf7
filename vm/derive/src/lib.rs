//! The derives of the `sleight` library. Use them through that.

#![deny(missing_docs)]

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Fields, Ident, LitStr, Result};

/// Implements `HostObject` and `IntoScheme` for a struct or an enum.
///
/// Its name in Scheme is the type's in kebab case, unless `#[sleight(name = "...")]` gives another.
/// Its `Field`s are found inside `Option`, `Box`, arrays, `Vec`, `VecDeque`, the values of maps,
/// the standard `Mutex` and `RwLock`, and other types that derive this.
#[proc_macro_derive(HostObject, attributes(sleight))]
pub fn derive_host_object(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syn::parse(input).and_then(host_object).unwrap_or_else(Error::into_compile_error).into()
}

/// Makes a struct the last parameter of a host function, with a keyword for each of its fields.
///
/// The keyword is the field's name in kebab case, unless `#[sleight(name = "...")]` gives another.
/// It is required, unless the field is an `Option`, or has `#[sleight(default)]` or
/// `#[sleight(default = EXPRESSION)]`.
#[proc_macro_derive(Keywords, attributes(sleight))]
pub fn derive_keywords(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    syn::parse(input).and_then(keywords).unwrap_or_else(Error::into_compile_error).into()
}

/// What `#[sleight(...)]` says about a type or a field.
struct Settings {
    name: String,
    default: Option<Expr>,
}

impl Settings {
    fn of(name: &Ident, attributes: &[Attribute], may_default: bool) -> Result<Settings> {
        let mut settings = Settings { name: kebab_case(&name.unraw().to_string()), default: None };
        for attribute in attributes.iter().filter(|it| it.path().is_ident("sleight")) {
            attribute.parse_nested_meta(|meta| {
                if meta.path.is_ident("name") {
                    settings.name = meta.value()?.parse::<LitStr>()?.value();
                } else if meta.path.is_ident("default") && may_default {
                    settings.default = Some(match meta.value() {
                        Ok(value) => value.parse()?,
                        Err(_) => syn::parse_quote!(::core::default::Default::default()),
                    });
                } else {
                    return Err(meta.error("expected `name`, or on a keyword `default`"));
                }
                Ok(())
            })?;
        }
        Ok(settings)
    }
}

/// `TcpLink`, `TCPLink` and `tcp_link` all give `tcp-link`.
fn kebab_case(name: &str) -> String {
    let letters: Vec<char> = name.replace('_', "-").chars().collect();
    let mut text = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let follows = |test: fn(char) -> bool| index > 0 && test(letters[index - 1]);
        let begins_word = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
        let is_boundary =
            follows(char::is_lowercase) || follows(char::is_alphanumeric) && begins_word;
        if letter.is_uppercase() && is_boundary {
            text.push('-');
        }
        text.extend(letter.to_lowercase());
    }
    text
}

/// A match arm that looks for fields in every part of a struct or a variant.
fn visiting_arm(path: TokenStream, fields: &Fields) -> TokenStream {
    let members = fields.members();
    let parts: Vec<_> = (0..fields.len()).map(|index| format_ident!("part{index}")).collect();
    quote! {
        #path { #(#members: ref mut #parts),* } => {
            #(::sleight::derived::Probe(#parts).visit_fields(visit);)*
        }
    }
}

fn host_object(input: DeriveInput) -> Result<TokenStream> {
    let DeriveInput { ident, generics, attrs, data, .. } = &input;
    let name = Settings::of(ident, attrs, false)?.name;
    let arms: Vec<_> = match data {
        Data::Struct(data) => vec![visiting_arm(quote!(Self), &data.fields)],
        Data::Enum(data) => (data.variants.iter())
            .map(|syn::Variant { ident, fields, .. }| visiting_arm(quote!(Self::#ident), fields))
            .collect(),
        Data::Union(_) => return Err(Error::new_spanned(ident, "a union cannot be a host object")),
    };
    let mut generics = generics.clone();
    let shareable = syn::parse_quote!(Self: ::core::marker::Send + ::core::marker::Sync + 'static);
    generics.make_where_clause().predicates.push(shareable);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let visitor = quote!(&mut dyn ::core::ops::FnMut(&mut ::sleight::Field));
    Ok(quote! {
        impl #parameters ::sleight::HostObject for #ident #arguments #bounds {
            const NAME: &'static str = #name;

            #[allow(unused_imports, unused_variables)]
            fn each_field(&mut self, visit: #visitor) {
                use ::sleight::derived::ProbeFields as _;
                match *self { #(#arms)* }
            }
        }

        impl #parameters ::sleight::derived::HasFields for #ident #arguments #bounds {
            fn visit_fields(&mut self, visit: #visitor) {
                ::sleight::HostObject::each_field(self, visit);
            }
        }

        impl #parameters ::sleight::IntoScheme for #ident #arguments #bounds {
            fn into_scheme(
                self,
                scope: ::sleight::Scope<'_>,
            ) -> ::sleight::Result<::sleight::Local<'_>> {
                scope.object(self)
            }
        }
    })
}

fn keywords(input: DeriveInput) -> Result<TokenStream> {
    let DeriveInput { ident, generics, data, .. } = &input;
    let Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) = data else {
        return Err(Error::new_spanned(ident, "keywords need a struct with named fields"));
    };
    let (mut names, mut values) = (Vec::new(), Vec::new());
    for (index, field) in fields.named.iter().enumerate() {
        let member = field.ident.as_ref().expect("the fields are named");
        let Settings { name, default } = Settings::of(member, &field.attrs, true)?;
        if names.contains(&name) {
            return Err(Error::new_spanned(member, format!("#:{name} is there twice")));
        }
        names.push(name);
        values.push(match default {
            Some(default) => quote!(#member: named[#index].given()?.unwrap_or_else(|| #default)),
            None => quote!(#member: named[#index].required()?),
        });
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();
    Ok(quote! {
        impl #parameters ::sleight::derived::SealedParameter for #ident #arguments #bounds {}

        impl #parameters ::sleight::Parameter for #ident #arguments #bounds {
            const SHAPE: ::sleight::derived::Shape = ::sleight::derived::Shape::Keywords;

            #[allow(unused_variables)]
            fn take(
                arguments: &mut ::sleight::derived::Arguments<'_, '_>,
            ) -> ::sleight::Result<Self> {
                let named = arguments.keywords([#(#names),*])?;
                ::core::result::Result::Ok(Self { #(#values),* })
            }
        }
    })
}
