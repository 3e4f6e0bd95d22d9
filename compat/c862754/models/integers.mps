* Free form, with integers of each kind. The relaxation's optimum is -(2.5 + 1 + 3) + 2 = -4.5.
NAME integers
OBJNAME cost
ROWS
 N other
 N cost
 L room
COLUMNS
 M1 'MARKER' 'INTORG'
 crates cost -1 room 2
 M2 'MARKER' 'INTEND'
 open cost -1 other 1
 trucks cost -1
 crews cost 1
RHS
 rhs room 5
BOUNDS
 UP bnd crates 10
 BV bnd open
 UI bnd trucks 3
 LI bnd crews 2
ENDATA
