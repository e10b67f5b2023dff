/** The number of SQLite's migrations. PostgreSQL's tables are those of the same format. */
export const FORMAT = 12;

/** A later format may have projections that this Waybill would not update. */
export const LATER_FORMAT =
  'A later Waybill has changed the format of this journal, so this step was dropped. Upgrade Waybill.';
