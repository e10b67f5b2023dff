import type { Config, ConfigInput } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Principal } from '../../../access/principal.ts';

/** Edits config.json as a person wrote it, so that omitted keys keep following their defaults. */
export type ConfigEdit = (file: ConfigInput) => void;

/** `file` is the configuration as it was written. It must not be changed. */
export type ConfigVersion = { config: Config; file: ConfigInput; version: string };

/** Where a home keeps its configuration. Edits use optimistic locking. */
export type ConfigStore = {
  /** `config` is the same object for as long as `version` is the same. */
  read(): Promise<ConfigVersion>;
  /**
   * Saves and records the edit whole, or refuses it and changes nothing. `version` is the one that `by`
   * read. An edit that needs a second admin throws `WaitingError`.
   */
  edit(by: Principal, version: string, edit: ConfigEdit, options?: EditOptions): Promise<void>;
};

/** With `isApproved`, a second admin has agreed to the edit. */
type EditOptions = { isApproved?: boolean };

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
export function editorOf(store: ConfigStore, by: Principal, options?: EditOptions): EditConfig {
  return async (edit) => {
    // It goes round again only after another edit has been saved.
    for (;;) {
      try {
        return await store.edit(by, (await store.read()).version, edit, options);
      } catch (error) {
        if (!(error instanceof StaleConfigError)) throw error;
      }
    }
  };
}
