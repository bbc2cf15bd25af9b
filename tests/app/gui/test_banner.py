import pytest


@pytest.mark.parametrize("words", [5, 12, 25, 80])
def test_a_first_message_that_wraps_while_it_is_laid_out_keeps_its_button_whole(buyer, qapp, words):
    banner = buyer.window.banner
    banner.say("Exported " * words)
    qapp.processEvents()
    qapp.processEvents()
    assert banner.rect().contains(buyer.find("Dismiss").geometry())
