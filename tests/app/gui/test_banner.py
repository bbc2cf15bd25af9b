def test_the_first_message_keeps_its_button_whole_in_a_low_font(newcomer, qapp):
    banner = newcomer.window.banner
    banner.setStyleSheet("font-size: 11px")  # a line is then as low as one of Arial
    banner.say("Writing the spring order for the supplier.pdf…")
    for _ in range(3):
        qapp.processEvents()
    assert banner.rect().contains(newcomer.find("Dismiss").geometry())
