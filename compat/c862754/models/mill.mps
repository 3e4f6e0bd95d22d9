* Fixed form, with ranges, a constant in the objective and the continuous kinds of bound.
NAME          MILL
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  SAW
 L  KILN
 G  ORDERS
 E  WASTE
COLUMNS
    BEAMS     PROFIT    5              SAW       1.0937
    BEAMS     KILN      0.5113         ORDERS    1
    BEAMS     WASTE     0.1
    BOARDS    PROFIT    4              SAW       0.7219
    BOARDS    KILN      1.3107         ORDERS    1
    WOOD CUT  PROFIT    -1             WASTE     -1
    RENT      PROFIT    -1
    LOAN      PROFIT    1
    STAFF     PROFIT    -1
RHS
    RHS       PROFIT    -10            SAW       100
    RHS       KILN      9D1            ORDERS    20
RANGES
    RNG       ORDERS    200
BOUNDS
 UP BND       BEAMS     80
 FR BND       WOOD CUT
 FX BND       RENT      3
 MI BND       LOAN
 UP BND       LOAN      -2
 LO BND       STAFF     4
 PL BND       STAFF
ENDATA
