"""One module per format, each with ``sniff``, ``read`` and ``write``. ``registry`` lists them."""
