//! Parses and prints enums by name.

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one list of names.
macro_rules! names {
    ($type:ident, $what:literal, $($variant:ident => $name:literal),+ $(,)?) => {
        impl $type {
            #[doc = concat!("Every ", $what, ".")]
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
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
                let named = Self::ALL.iter().find(|item| item.name().eq_ignore_ascii_case(name));
                named.copied().ok_or_else(|| {
                    let (name, all) = ($crate::support::error::quoted(name), [$($name),+].join(", "));
                    $crate::support::error::error!(InvalidArgument, "unknown {} {name}; choose from {all}", $what)
                })
            }
        }
    };
}

pub(crate) use names;
