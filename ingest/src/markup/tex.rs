//! Writes a short TeX formula as one would type it, so that the sentence around it stays whole.
//! Long formulas are dropped: they stand on lines of their own, and hold no words to find.

use super::prose::Prose;
use super::scan::count_while;

const MAX_BYTES: usize = 160;

/// Commands, each followed by what it is written as. Others only set the type, and are dropped.
const SYMBOLS: &str = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ \
    iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ varphi φ chi χ psi ψ \
    omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω ell ℓ hbar ħ aleph ℵ \
    times × cdot · div ÷ pm ± le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ ll ≪ gg ≫ approx ≈ sim ~ simeq ≃ \
    cong ≅ equiv ≡ propto ∝ in ∈ notin ∉ subset ⊂ subseteq ⊆ cup ∪ cap ∩ setminus ∖ emptyset ∅ to → \
    rightarrow → leftarrow ← Rightarrow ⇒ iff ⇔ mapsto ↦ infty ∞ sum Σ prod Π int ∫ partial ∂ \
    nabla ∇ sqrt √ forall ∀ exists ∃ neg ¬ land ∧ wedge ∧ lor ∨ vee ∨ oplus ⊕ otimes ⊗ circ ∘ mid | \
    over / dots … dotsc … dotsb … dotsm … ldots … cdots … langle ⟨ rangle ⟩ lfloor ⌊ rfloor ⌋ lceil ⌈ \
    rceil ⌉ leftrightarrow ↔ Leftrightarrow ⇔ Leftarrow ⇐ implies ⇒ longrightarrow → therefore ∴ \
    vdash ⊢ models ⊨ lnot ¬ supset ⊃ supseteq ⊇ perp ⊥ parallel ∥ angle ∠ mp ∓ ast ∗ prime ′ R R N N Z Z Q Q C C";

const FUNCTIONS: &str = "sin cos tan cot arcsin arccos arctan sinh cosh tanh log ln exp lim min max \
    sup inf det dim gcd arg mod Pr";

/// What a group in braces is an argument of.
#[derive(Clone, Copy, PartialEq)]
enum GroupRole {
    Plain,
    Numerator,
    /// A denominator, an exponent, an index or a root, which needs brackets if it is compound.
    Operand,
}

pub(super) fn write(formula: &str, out: &mut Prose) {
    if formula.len() > MAX_BYTES || formula.contains("\\begin") {
        return out.gap();
    }
    let mut text = String::new();
    let mut groups = Vec::new();
    let mut role = GroupRole::Plain;
    let mut letters = formula.chars();
    while let Some(letter) = letters.next() {
        let applies = std::mem::replace(&mut role, GroupRole::Plain);
        match letter {
            '\\' => {
                let rest = letters.as_str();
                let (name, rest) =
                    rest.split_at(count_while(rest.as_bytes(), |b| b.is_ascii_alphabetic()));
                letters = rest.chars();
                match name {
                    "" => text.push(
                        letters
                            .next()
                            .filter(|c| "{}%|#$".contains(*c))
                            .unwrap_or(' '),
                    ),
                    "frac" | "tfrac" | "dfrac" => role = GroupRole::Numerator,
                    _ => command(name, &mut text),
                }
                if name == "sqrt" {
                    role = GroupRole::Operand;
                }
            }
            '{' => groups.push((applies, text.len())),
            '}' => {
                let (group, start) = groups.pop().unwrap_or((GroupRole::Plain, 0));
                if group != GroupRole::Plain
                    && !text[start..].trim().chars().all(char::is_alphanumeric)
                {
                    text.insert(start, '(');
                    text.push(')');
                }
                if group == GroupRole::Numerator {
                    text.push('/');
                    role = GroupRole::Operand;
                }
            }
            '^' | '_' => {
                text.push(letter);
                role = GroupRole::Operand;
            }
            ' ' if applies != GroupRole::Plain => role = applies,
            '~' | '&' => text.push(' '),
            _ if applies == GroupRole::Numerator => text.extend([letter, '/']),
            _ => text.push(letter),
        }
    }
    out.write_any(text.trim());
}

fn command(name: &str, text: &mut String) {
    let mut symbols = SYMBOLS.split(' ');
    if symbols.any(|word| word == name) {
        text.extend(symbols.next());
    } else if FUNCTIONS.split(' ').any(|word| word == name) {
        if text.ends_with(char::is_alphanumeric) {
            text.push(' ');
        }
        text.push_str(name);
    }
}
