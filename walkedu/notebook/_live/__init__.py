"""The live view. A source (``phyphox`` or ``replay``) gives its last seconds, ``scope`` draws them, and ``view`` joins the two."""
