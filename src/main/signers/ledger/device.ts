import Eth from '@ledgerhq/hw-app-eth';
import Transport from '@ledgerhq/hw-transport';
import pLimit from 'p-limit';
import { DeclinedError, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import type { Link } from './link.ts';
import { openSpeculos } from './speculos.ts';
import { openUsb } from './usb.ts';

/** If any of these is left out, Ledger's library sends what is being signed to Ledger's hosts. */
const NO_LOOKUPS = {
  nftExplorerBaseURL: null,
  pluginBaseURL: null,
  cryptoassetsBaseURL: null,
  calServiceURL: null,
};

const ANSWER_MINUTES = 5;

const UNPLUGGED =
  'The Ledger is unplugged, or another program is using it. Plug it in, and close Ledger Live.';

const DECLINED = [0x6985, 0x6982, 0x5501];
const LOCKED = [0x5515, 0x6b0c, 0x6804];
const WRONG_APP = [0x6511, 0x6d00, 0x6d02, 0x6e00, 0x6e01, 0x6700, 0x6a15];

/**
 * A device handles one request at a time, so all accounts and homes in this process share a queue.
 */
const inTurn = pLimit(1);

class LinkTransport extends Transport {
  readonly #link: Link;

  constructor(link: Link) {
    super();
    this.#link = link;
  }

  override exchange(apdu: Buffer): Promise<Buffer> {
    return this.#link.exchange(apdu).catch(unplugged);
  }
}

/** Connects anew each time, since a Ledger leaves the bus whenever an app opens or closes. */
export function withDevice<T>(
  speculosPort: number | undefined,
  request: (app: Eth) => Promise<T>,
): Promise<T> {
  return inTurn(async () => {
    const link = await (speculosPort ? openSpeculos(speculosPort) : openUsb()).catch(unplugged);

    let timer: NodeJS.Timeout | undefined;
    const unanswered = new Promise<never>((_, reject) => {
      const error = new DeclinedError(`The Ledger got no answer in ${ANSWER_MINUTES} minutes.`);
      timer = setTimeout(reject, ANSWER_MINUTES * 60_000, error);
    });

    try {
      const app = new Eth(new LinkTransport(link), undefined, NO_LOOKUPS);
      return await Promise.race([request(app), unanswered]);
    } catch (error) {
      throw explained(error);
    } finally {
      clearTimeout(timer);
      await link.close().catch(() => {});
    }
  });
}

function unplugged(error: unknown): never {
  throw error instanceof RefusedError ? error : new UnavailableError(UNPLUGGED, { cause: error });
}

function explained(error: unknown): Error {
  if (error instanceof RefusedError || error instanceof UnavailableError) return error;

  const { name, statusCode = 0 } = error as { name: string; statusCode?: number };
  if (DECLINED.includes(statusCode)) return new DeclinedError('It was declined on the Ledger.');
  if (LOCKED.includes(statusCode)) return new RefusedError('The Ledger is locked. Enter its PIN.');
  if (WRONG_APP.includes(statusCode)) {
    return new RefusedError('The Ledger is not in its Ethereum app. Open that app.');
  }
  if (name.endsWith('PleaseEnableContractData')) {
    return new RefusedError('The Ledger refused the data. Check blind signing, or update its app.');
  }

  const code = statusCode ? `status 0x${statusCode.toString(16)}` : name;
  return new UnavailableError(
    `The Ledger gave no usable answer (${code}). Open its Ethereum app again, or update it.`,
  );
}
