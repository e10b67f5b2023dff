// Transfers and transactions are stored compressed, since their JSON is mostly keys, zeros and hex.

/** No JSON text starts with it. Another dictionary would need another prefix. */
const COMPRESSED = 'z1:';

/** Text that stored records often hold, the commonest last. Journals depend on every byte of it. */
const DICTIONARY = Buffer.from(
  [
    '{"kind":"transaction_signed","transaction":"","signed":{"kind":"evm","id":"","chain":"","chainId":',
    ',"account":"0x","nonce":,"batch":"b_","purpose":"","attempts":[{"hash":"0x","raw":"0x02',
    '{"kind":"transfer_planned","transfer":"t_","row":{"line":,"recipient":"0x","amount":{"$int":"',
    '"},"token":"USDT","decimals":6,"chain":"ethereum","reference":null,"memo":null,"fromChain":null,',
    '"fromToken":null,"rail":null},"plan":{"account":"0x","from":{"family":"evm","chain":"base",',
    '"chainId":,"token":"USDC","address":"0x","decimals":6},"to":{"family":"evm","chain":"arbitrum",',
    '"tag":"0x77626c31","rail":"","spend":{"$int":""},"orderId":"0x","order":{"destination":',
    '"route":{"salt":"0x","deadline":{"$int":""},"portal":"0x","nativeAmount":{"$int":"0"},"tokens":',
    '[{"token":"0x","calls":[{"target":"0x","data":"0xa9059cbb000000000000000000000000',
    '","value":{"$int":"0"}}]},"reward":{"creator":"0x","prover":"0x","routeHash":"0x","rewardHash":"0x',
    '","intentHash":"0x","quote":"","vault":"0x","seconds":},"validUntil":,"sendBy":,"since":{"origin":',
    ',"destination":}},"simulation":{"ok":true,"state":"passed","reason":null,"changes":[{"chain":"',
    '","holder":"0x","token":"0x","delta":{"$int":"-"},"before":{"$int":"0"},"after":{"$int":""}}]},',
    '"batch":"b_","standing":{"final":false,"watched":false,"originTx":null,"status":"planned",',
    '"summary":"Nothing is signed.","predecessor":null}',
    '{"kind":"transfer_signed","transfer":"t_","transaction":"","standing":{"final":false,"watched":true,',
    '"undeliverable":false,"status":"sending","summary":"Signed, and waiting for a block on ',
    '. The money is still in the account."}}',
    '{"kind":"transfer_seen","transfer":"t_","standing":{"status":"in_flight","final":true,',
    '"standing":{"status":"delivered","final":false,"summary":"The recipient has  USDC on ',
    '.","watched":true,"stages":[{"name":"planned","at":"Z","chain":null,"tx":null,"block":null,',
    '"amount":null},{"name":"signed","at":"{"name":"published","at":"{"name":"funded","at":"',
    '{"name":"fulfilled","at":"{"name":"proven","at":"{"name":"withdrawn","at":"',
    '.000Z","chain":"base","tx":"0x","block":,"amount":{"$int":""}}],"originTx":"0x',
    '","refund":null,"reclaim":null,"books":{"left":{"$int":"0"},"added":{"$int":"0"},',
    '"delivered":{"$int":"0"},"fees":{"$int":"0"},"returned":{"$int":"0"},"held":{"$int":"0"},',
    '"redirected":{"$int":"0"},"unaccounted":{"$int":"0"}},"undeliverable":false}}',
  ].join(''),
);

/** Shorter text gains little, and is better left readable. */
const LEAST_LENGTH = 500;

// Small chunks come from Node's pool. The default would allocate 16 KB for each record.
const OPTIONS = { dictionary: DICTIONARY, chunkSize: 4_000 };

/** Raw DEFLATE with a preset dictionary, in base64. */
export function compress(text: string): string {
  if (text.length < LEAST_LENGTH) return text;

  const { deflateRawSync } = process.getBuiltinModule('node:zlib');
  return COMPRESSED + deflateRawSync(text, OPTIONS).toString('base64');
}

/** Text that is not compressed is returned as it is. */
export function decompress(stored: string): string {
  if (!stored.startsWith(COMPRESSED)) return stored;

  const { inflateRawSync } = process.getBuiltinModule('node:zlib');
  const bytes = Buffer.from(stored.slice(COMPRESSED.length), 'base64');
  return inflateRawSync(bytes, OPTIONS).toString();
}
