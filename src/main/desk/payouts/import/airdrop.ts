// Safe's CSV Airdrop picks the token by its address, and ignores the row's token type.
import { quoted } from '../../../../shared/parsed.ts';
import type { Entry } from './sheet.ts';

const NO_NATIVE =
  'Waybill pays the native coin only where a row names it, such as ETH, in a file of its own columns.';

/** Null where Safe and a person would read the row alike, and Waybill can pay it. */
export function errorInAirdrop({ token_type: written, token }: Entry['cells']): string | null {
  const type = written?.toLowerCase() || 'erc20';

  if (['nft', 'erc721', 'erc1155'].includes(type))
    return 'This row sends an NFT, which Waybill does not do on this chain.';
  if (type === 'native') {
    return token
      ? 'This row says native, but names a token, which Safe would send instead. Correct one or the other.'
      : `This row says native. ${NO_NATIVE}`;
  }
  if (type !== 'erc20')
    return `${quoted(written ?? '')} is not a token type, though Safe would take it for erc20. Write erc20.`;
  // Safe ignores the id of an erc20 row, and people use it to number their rows.
  return token ? null : `This row names no token, so Safe would send the native coin. ${NO_NATIVE}`;
}
