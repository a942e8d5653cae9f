function mpc = triangle
% Three equal branches. Bus 3 takes 90 MW, from bus 1 at 10 a MWh or from bus 2 at 20.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3  0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 2  0 0 0 0 1 1 0 230 1 1.1 0.9;
  3 1 90 9 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 99 -99 1 100 1 200 0;
  2 0 0 99 -99 1 100 1 150 0;
];
mpc.gencost = [
  2 0 0 2 10 0 0 0 0 0;
  2 0 0 2 20 0 0 0 0 0;
];
mpc.branch = [
  1 2 0.01 0.1 0 100 0 0 0 0 1 -30 30;
  1 3 0.01 0.1 0 100 0 0 0 0 1 -30 30;
  2 3 0.01 0.1 0 100 0 0 0 0 1 -30 30;
];
