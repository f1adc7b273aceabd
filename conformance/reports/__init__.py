"""A report as text, JSON, JUnit XML and HTML. Text from files and programs stays text in each."""
