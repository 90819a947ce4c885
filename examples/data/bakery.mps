* How many trays of each product earn the most in one day? The figures are made up.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 L  oven
 L  labour
COLUMNS
    bread     profit            30.0   flour              6.0
    bread     oven               1.0   labour             1.0
    rolls     profit            24.0   flour              3.0
    rolls     oven               0.5   labour             2.0
    cakes     profit            45.0   flour              2.0
    cakes     oven               2.0   labour             4.0
RHS
    limits    flour            150.0   oven              36.0
    limits    labour            80.0
BOUNDS
 UP demand    cakes              8.0
ENDATA
