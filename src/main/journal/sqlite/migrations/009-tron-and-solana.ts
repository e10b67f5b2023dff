// No table changes. The format rises so that an older Waybill refuses a journal with records of Tron
// and Solana, which it would take for an EVM chain's.
export const TRON_AND_SOLANA: readonly string[] = [];
