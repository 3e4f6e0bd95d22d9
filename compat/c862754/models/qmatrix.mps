* The least of x² + xy + y² − 3x − 3y with x + y ≤ 1 is −2.25.
NAME quadratic
ROWS
 N cost
 L total
COLUMNS
 x cost -3 total 1
 y cost -3 total 1
RHS
 rhs total 1
QMATRIX
 x x 2
 x y 1
 y x 1
 y y 2
ENDATA
