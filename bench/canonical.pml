/* `canonical` for SPIN, with -DD=distance -DSTARTS=number of early starts.
   The adversary picks the starts and, round by round, when to wake the late agent. */

short start[2], clock[2];
bool met;

hidden int at[2], phase, radius, within, block, step, worst;

inline locate(a) {
  phase = 0; radius = 2; within = clock[a];
  do
  :: within >= 44 * radius -> within = within - 44 * radius; phase++; radius = 2 * radius
  :: else -> break
  od;
  block = 1 + within / (4 * radius);
  step = within % (4 * radius);
  at[a] = start[a];
  if
  :: block == 1 || block / 2 == 4 + ((start[a] >> phase) & 1) ->
     at[a] = at[a] + (step <= radius -> step : (step <= 3 * radius -> 2 * radius - step : step - 4 * radius))
  :: else
  fi
}

inline round(late_moves) {
  clock[0]++;
  clock[1] = clock[1] + late_moves;
  locate(0);
  locate(1);
  met = (at[0] == at[1]);
  assert(clock[0] <= 704 * D);
  c_code { if (now.met && now.clock[0] > worst) printf("worst %d\n", worst = now.clock[0]); }
}

active proctype adversary() {
  do
  :: start[0] < STARTS - 1 -> start[0]++
  :: start[1] = start[0] - D; break
  :: start[1] = start[0] + D; break
  od;
end:
  do
  :: d_step { !met -> round(1) }
  :: d_step { !met && clock[1] == 0 -> round(0) }
  od
}
