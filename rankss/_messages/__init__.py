"""Errors and notes as data, which each face says in its own words."""

from .message import Advice, Message, joined, message_of
from .parts import Figure, Given, Name, Offer, Setting, Stated, Without, Word, show
from .voices import PLAIN, PYTHON, Plain, Voice

__all__ = [
    "PLAIN",
    "PYTHON",
    "Advice",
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
    "Word",
    "joined",
    "message_of",
    "show",
]
