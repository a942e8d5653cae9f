function s = odd
%{
s.baseMVA = 1;
%}
s.baseMVA = 1e2; s.version = "2";
s.bus = [7, 3, 0, 0, 0, 0, 1, 1, 0, 230, 1, 1.1, 0.9; 9 1 5 -0.0 1 1 1 1 0 230 1 ...
  Inf 0.9
  11 4 0 0 0 0 1 1 0 230 1 1.1 0.9];
s.gen = [7 0 0 Inf -Inf 1 100 1 Inf 0; 9 0 0 1 -1 1 100 1 9 0];
s.gencost = [1 0 0 3 0 0 10 100 20 300; 2 0 0 3 .5 1 2 0 0 0];
s.branch = [7 9 0 0.1 0 0 0 0 1.05 3 1 0 0]; % no limits
s.bus_name = {'it''s ]'; 'b%'};
end
