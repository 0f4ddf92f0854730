/* The twin of raft.rml: a process for each timer and each listener, as there. */
#ifndef TERMS
#define TERMS 2
#endif
mtype = { request, vote, heartbeat, follower, candidate, leader };
chan link[N * N] = [2 * TERMS] of { mtype, byte };
mtype role[N] = follower;
byte term[N], votes[N], elected;
bool voted[N];

/* Sends to the next peer of a broadcast; i is 0 when there is none under way. */
#define PEER(me) (i - 1 < me -> i - 1 : i)
inline sendNext(me, what) {
  link[me * N + PEER(me)]!what(t);
  if :: i == N - 1 -> i = 0; t = 0 :: else -> i++ fi
}

active [N] proctype timer() {
  byte i, t;
  do
  :: d_step { i == 0 && role[_pid] != leader && term[_pid] < TERMS ->
       term[_pid]++; role[_pid] = candidate; voted[_pid] = true; votes[_pid] = 1;
       t = term[_pid]; i = 1; sendNext(_pid, request) }
  :: d_step { i > 0 -> sendNext(_pid, request) }
  :: i == 0 && (role[_pid] == leader || term[_pid] >= TERMS) -> break
  od
}

#define SELF (_pid % (N * (N - 1)))
#define ME (SELF / (N - 1))
#define FROM ((ME + 1 + SELF % (N - 1)) % N)

active [N * (N - 1)] proctype listen() {
  byte i, t, me = ME;
  mtype kind;
  chan from = link[FROM * N + ME], back = link[ME * N + FROM];
end:
  do
  :: d_step { i == 0 && nempty(from) -> from?kind(t);
       if :: t > term[me] -> term[me] = t; voted[me] = false; role[me] = follower; votes[me] = 0 :: else fi;
       if
       :: t == term[me] && kind == request && !voted[me] -> voted[me] = true; back!vote(t)
       :: t == term[me] && kind == heartbeat -> role[me] = follower; votes[me] = 0
       :: t == term[me] && kind == vote && role[me] == candidate -> votes[me]++;
          if
          :: votes[me] > N / 2 -> assert((elected & (1 << t)) == 0); elected = elected | (1 << t);
             role[me] = leader; i = 1; sendNext(me, heartbeat)
          :: else
          fi
       :: else
       fi;
       kind = 0; t = (i == 0 -> 0 : t) }
  :: d_step { i > 0 -> sendNext(me, heartbeat) }
  od
}
