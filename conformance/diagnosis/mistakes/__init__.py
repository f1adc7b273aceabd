"""The mistakes that the kit names.

To add one, write a function under ``@mistake`` in the module of its subject. It yields a ``Form`` for each way of
making the mistake: the sentence that reports it, and the change to one step of the emulated program.
"""
