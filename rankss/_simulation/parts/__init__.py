"""What each part of a trial does when one is drawn and analysed."""
