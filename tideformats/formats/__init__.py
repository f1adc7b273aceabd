"""Every reader and writer, in a folder for each kind of file. ``registry`` knows them all."""
