import { InputError } from '../../src/errors.js';

/** How `mpirun` or `srun` has started this process. */
export interface Launch {
  size: number;
  /** Its number among the processes of its machine. */
  localRank: number;
}

/** The launch that this process is one of several in, if any. */
export function detectLaunch(env: NodeJS.ProcessEnv): Launch | undefined {
  // SLURM_NTASKS is also set in a batch script, which runs once. Only srun sets the step's count.
  const size = Number(env.OMPI_COMM_WORLD_SIZE ?? env.SLURM_STEP_NUM_TASKS ?? 1);
  if (size > 1) return { size, localRank: Number(env.OMPI_COMM_WORLD_LOCAL_RANK ?? env.SLURM_LOCALID ?? 0) };
  if (Number(env.PMI_SIZE) > 1) {
    throw new InputError("this mpirun is not Open MPI's, which training across processes needs");
  }
  return undefined;
}

/** The one GPU of a local rank, out of those that CUDA_VISIBLE_DEVICES lists or else of the machine's. */
export function ownGpu({ localRank }: Launch, visible: string | undefined): string {
  if (visible === undefined) return String(localRank);
  const devices = visible.split(',');
  return devices[localRank % devices.length];
}
