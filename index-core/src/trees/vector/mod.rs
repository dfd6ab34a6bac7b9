//! The few operations that searching needs from the processor's wider instructions.
//! Each has a portable form; a processor that can do better is found at run time.

mod portable;
#[cfg(test)]
pub(crate) mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use portable::{BitOffsets, Isa, Portable, bits_at, eight};
#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Avx2, Avx512};

/// Evaluates `$body` with `$isa` bound to the best [`Isa`] there is, and compiled for it.
/// What the body calls gains only if it is inlined.
macro_rules! vectorized {
    (|$isa:ident| $body:expr) => {
        'found: {
            #[cfg(target_arch = "x86_64")]
            if let Some($isa) = $crate::trees::vector::Avx512::detect() {
                break 'found $isa.run(
                    #[inline(always)]
                    || $body,
                );
            }
            #[cfg(target_arch = "x86_64")]
            if let Some($isa) = $crate::trees::vector::Avx2::detect() {
                break 'found $isa.run(
                    #[inline(always)]
                    || $body,
                );
            }
            let $isa = $crate::trees::vector::Portable;
            break 'found $isa.run(
                #[inline(always)]
                || $body,
            );
        }
    };
}
pub(crate) use vectorized;
