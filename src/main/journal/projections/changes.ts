import type { ChangeEvent } from '../model/events.ts';
import { projections } from './projection.ts';

export const changeProjections = projections<ChangeEvent>(({ area }) => area, {
  // It has no table: the audit trail reads it from the log.
  change_made: async () => {},
});
