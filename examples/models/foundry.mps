* The cheapest charge for 1,000 kg of a bronze, as an ordinary LP with no noise.
* The figures are invented.
*
* The metal contents of the three kinds of scrap are assays, so they are known only roughly. The
* LP's optimum sits right on its limits, and a small error in an assay puts it outside. --perturb
* finds the cheapest charge that meets each limit 99 times in 100 when assays are off by up to 5%:
*
*     ccopt solve examples/models/foundry.mps
*     ccopt solve examples/models/foundry.mps --perturb 0.05 --law uniform --risk 0.01
NAME          FOUNDRY
ROWS
 N  COST
 E  MASS
 G  TIN
 L  LEAD
 L  ZINC
COLUMNS
    BEARINGS  COST               5.9   MASS                 1
    BEARINGS  TIN             0.0937   LEAD            0.0713
    BEARINGS  ZINC            0.0091
    VALVES    COST               5.2   MASS                 1
    VALVES    TIN             0.0519   LEAD            0.0437
    VALVES    ZINC            0.0523
    TURNINGS  COST               6.8   MASS                 1
    TURNINGS  TIN             0.0871   LEAD            0.0063
    TURNINGS  ZINC            0.0317
    COPPER    COST               9.1   MASS                 1
    PURE_TIN  COST                31   MASS                 1
    PURE_TIN  TIN                  1
RHS
    LIMITS    MASS              1000   TIN                 90
    LIMITS    LEAD                30   ZINC                30
BOUNDS
 UP STOCK     BEARINGS           400
 UP STOCK     TURNINGS           450
ENDATA
