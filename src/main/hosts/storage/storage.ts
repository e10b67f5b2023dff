import type { Network } from '../../../shared/config.ts';
import type { Backup, Restored, Restorer } from '../../journal/backups/backups.ts';
import type { Store } from '../../journal/model/journal.ts';
import type { TeamDb } from '../../team/tables.ts';
import type { ConfigText } from './config-text.ts';

/** Where a home keeps its configuration, its journal and its users: in files, or in PostgreSQL. */
export type Storage = {
  config: ConfigText;
  /** Each call gives the same store. */
  open(network: Network): Promise<Store>;
  /** Each call gives the same database. */
  team(): Promise<TeamDb>;
  /** Left out, `file` is a new one in the home's `backups`. */
  backUp(file?: string): Promise<Backup>;
  restore(file: string, network: Network, by: Restorer): Promise<Restored>;
  close(): Promise<void>;
};
