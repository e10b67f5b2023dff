import type { Plan, Row, Simulation } from './transfer.ts';

/** An unsigned transfer, in the journal or on its way there. */
export type Draft = { id: string; row: Row; plan: Plan };

export type Simulated = Draft & {
  simulation: Simulation;
  /** The gas that it uses on the origin as a transaction of its own. */
  gas: bigint;
  failsAt: 'origin' | 'destination' | null;
};
