"""What every family of formats uses: the draft, text, names, numbers, limits and wording."""
