"""What Python sends to the browser. Each module has its twin in `js/src/payload/`.

Positions and densities are in the units that the axis shows. `bytes` are little-endian float32
unless a comment says otherwise.
"""
