"""The subcommands that check."""
