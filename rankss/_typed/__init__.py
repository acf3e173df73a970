"""Reading what people type or upload, which the command and the calculator share."""
