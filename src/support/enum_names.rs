//! Parses and prints enums by name.

/// Gives an enum `ALL`, `name`, `Display` and `FromStr` from one list of names. A variant after a
/// semicolon is left out of `ALL`. A name after `|` is an older one, which is only parsed.
macro_rules! names {
    ($type:ident, $what:literal, $($variant:ident => $name:literal $(| $older:literal)?),+ $(; $other:ident => $other_name:literal)?) => {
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
                let names = [$(($name, Self::$variant), $(($older, Self::$variant),)?)+ $(($other_name, Self::$other))?];
                let named = names.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
                named.map(|(_, item)| item).ok_or_else(|| {
                    let all = [$($name,)+ $($other_name)?].join(", ");
                    let name = $crate::support::error::quoted(name);
                    $crate::support::error::error!(InvalidArgument, "unknown {} {name}; choose from {all}", $what)
                })
            }
        }
    };
}

pub(crate) use names;
