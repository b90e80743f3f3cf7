//! Supertraits that no other crate can name, so that the traits whose methods are hidden have only
//! the implementations here.
//!
//! ```compile_fail,E0277
//! struct Mine;
//!
//! impl sleight::IntoValues for Mine {}
//! ```

pub trait IntoValues {}

pub trait FromValues {}

pub trait HostFunction<Which> {}

/// The derive of `Keywords` implements this too, by way of `derived`.
pub trait Parameter {}
