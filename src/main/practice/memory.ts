import type { Conduct, SolverMode } from '../../shared/practice-network.ts';
import type { Opening } from './evm/opening.ts';
import { readRecord, writeRecord } from './folder.ts';

type Remembered = {
  solver: SolverMode;
  services: Record<string, Conduct>;
  /** The only protocols and non-EVM chains that it runs. Tests set it, to start sooner. */
  only?: string[];
  /** Its chains are never saved. Tests set it on a network that they will not start again. */
  disposable?: boolean;
  /** How many seconds the chains have been advanced beyond this computer's clock. */
  secondsAhead: number;
  /** By the name of the chain or service that listens there. */
  ports: Record<string, number>;
  /** By the name of each EVM chain. */
  openings: Record<string, Opening>;
};

/** What the network keeps across restarts, besides its chains. A change is saved at once. */
export type Memory = {
  recall(): Remembered;
  remember(change: Partial<Remembered>): void;
};

export function openMemory(home: string): Memory {
  let remembered: Remembered = {
    solver: 'normal',
    services: {},
    secondsAhead: 0,
    ports: {},
    openings: {},
    ...readRecord<Remembered>(home, 'network'),
  };

  return {
    recall: () => remembered,
    remember(change) {
      remembered = { ...remembered, ...change };
      writeRecord(home, 'network', remembered);
    },
  };
}
