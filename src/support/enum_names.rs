//! Parses and prints enums by name.

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one list of names. A variant after a
/// semicolon is left out of `ALL`.
macro_rules! names {
    ($type:ident, $what:literal, $($variant:ident => $name:literal),+ $(; $other:ident => $other_name:literal)?) => {
        impl $type {
            #[doc = concat!("Every ", $what, $(" but `", $other_name, "`",)? ".")]
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                    $(Self::$other => $other_name,)?
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(name: &str) -> $crate::Result<Self> {
                let named = [$(Self::$variant,)+ $(Self::$other)?].into_iter().find(|item| item.name().eq_ignore_ascii_case(name));
                named.ok_or_else(|| {
                    let (name, all) = ($crate::support::error::quoted(name), [$($name,)+ $($other_name)?].join(", "));
                    $crate::support::error::error!(InvalidArgument, "unknown {} {name}; choose from {all}", $what)
                })
            }
        }
    };
}

pub(crate) use names;
