import type { Config, ConfigInput } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Principal } from '../../../access/principal.ts';

/** Edits config.json as a person wrote it, so that omitted keys keep following their defaults. */
export type ConfigEdit = (file: ConfigInput) => void;

/** Where a home keeps its configuration. Edits use optimistic locking. */
export type ConfigStore = {
  /** `config` is the same object for as long as `version` is the same. */
  read(): Promise<{ config: Config; version: string }>;
  /** Saves the edit whole, or refuses it and changes nothing. `version` is the one that `by` read. */
  edit(by: Principal, version: string, edit: ConfigEdit): Promise<void>;
};

export class StaleConfigError extends RefusedError {
  constructor() {
    super('Nothing was saved, since the configuration was changed meanwhile. Look again.');
  }
}

export type EditConfig = (edit: ConfigEdit) => Promise<void>;

/**
 * For edits that check what they rely on as they are applied. Each goes onto the latest version, so
 * that a change of another setting does not undo a long step such as pairing a wallet.
 */
export function editorOf(store: ConfigStore, by: Principal): EditConfig {
  return async (edit) => {
    // It goes round again only after another edit has been saved.
    for (;;) {
      try {
        return await store.edit(by, (await store.read()).version, edit);
      } catch (error) {
        if (!(error instanceof StaleConfigError)) throw error;
      }
    }
  };
}
