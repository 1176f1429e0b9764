/**
 * Leaves MPI. On UCX, MPICH before 4.2 closes each connection that it has sent on, which over TCP needs an answer, and
 * then waits in the launcher's barrier, where it answers no more. A rank that comes to close later waits for ever.
 */
import { sleep } from "../../system/sleep.js";
import { type Mpi, areComplete, filled, libraryVersion } from "./api.js";

const STOPS_ANSWERING = /^MPICH Version:\s+(3\.|4\.[01]\b).*Device:\s+ch4:ucx/s;
/** In milliseconds, far more than ranks differ by in ending one exchange. */
const SILENCE = 100;
const TAG = 0;

function greetEveryRank(mpi: Mpi, size: number): void {
  const requests = Array.from({ length: size }).flatMap((_, rank) => [
    filled((request) => mpi.Irecv(null, 0, mpi.BYTE, rank, TAG, mpi.COMM_WORLD, request)),
    filled((request) => mpi.Isend(null, 0, mpi.BYTE, rank, TAG, mpi.COMM_WORLD, request)),
  ]);
  while (!areComplete(mpi, requests)) sleep(0.1);
}

/** All ranks call it at about the same time, with nothing under way. */
export function finalize(mpi: Mpi, size: number): void {
  if (STOPS_ANSWERING.test(libraryVersion(mpi))) {
    // Now each rank needs an answer from all others, and gets none before they have asked for theirs.
    greetEveryRank(mpi, size);
    sleep(SILENCE);
  }
  mpi.Finalize();
}
