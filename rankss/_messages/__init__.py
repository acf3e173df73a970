"""Errors and notes as data, which each face says in its own words."""

from .message import Message, message_of
from .parts import Figure, Given, Name, Offer, Setting, Stated, Without, show
from .voices import PLAIN, PYTHON, Plain, Voice

__all__ = [
    "PLAIN",
    "PYTHON",
    "Figure",
    "Given",
    "Message",
    "Name",
    "Offer",
    "Plain",
    "Setting",
    "Stated",
    "Voice",
    "Without",
    "message_of",
    "show",
]
