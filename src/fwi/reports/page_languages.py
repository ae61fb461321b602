"""The languages of the public page. This module imports nothing, so that settings can be checked cheaply."""

# Each code, and what the language calls itself. All but the first have a catalogue in `locales/`.
LANGUAGES = {"en": "English", "de": "Deutsch", "fr": "Français", "es": "Español"}
