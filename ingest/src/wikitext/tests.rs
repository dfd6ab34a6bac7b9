//! Wikitext beside the prose that it must give.

use index_core::{Page, Site};

use super::Wiki;

#[test]
fn infobox_values_follow_the_lead() {
    let mut page = Page::default();
    let wikitext = "{{Infobox lake|area=9 ha}}\n'''Mere''' is a [[lake]].\n==Fish==\nPike.";
    Wiki::new(&Site::default()).render(wikitext, &mut page);
    assert_eq!(page.text, "Mere is a lake.\n\n9 ha\n\n== Fish ==\nPike.");
}
