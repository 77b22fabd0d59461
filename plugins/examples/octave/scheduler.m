% A scheduler in MATLAB syntax. The simulator puts wpmec_serve on the path.
wpmec_serve(@charge_emptiest);
