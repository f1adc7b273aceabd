"""The subcommands that synthesise."""
