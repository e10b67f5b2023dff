import Transport from '@ledgerhq/hw-transport';
import pLimit from 'p-limit';
import { DeclinedError, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { type AppName, explained } from './errors.ts';
import type { Link } from './link.ts';
import { openSpeculos } from './speculos.ts';
import { openUsb } from './usb.ts';

/** Where a key is: its derivation path, and the emulator's port if it is not on USB. */
export type Place = { path: string; speculosPort?: number };

const ANSWER_MINUTES = 5;

const UNPLUGGED =
  'The Ledger is unplugged, or another program is using it. Plug it in, and close Ledger Live.';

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
  app: AppName,
  speculosPort: number | undefined,
  request: (transport: Transport) => Promise<T>,
): Promise<T> {
  return inTurn(async () => {
    const link = await (speculosPort ? openSpeculos(speculosPort) : openUsb()).catch(unplugged);

    let timer: NodeJS.Timeout | undefined;
    const unanswered = new Promise<never>((_, reject) => {
      const error = new DeclinedError(`The Ledger got no answer in ${ANSWER_MINUTES} minutes.`);
      timer = setTimeout(reject, ANSWER_MINUTES * 60_000, error);
    });

    try {
      return await Promise.race([request(new LinkTransport(link)), unanswered]);
    } catch (error) {
      throw explained(error, app);
    } finally {
      clearTimeout(timer);
      await link.close().catch(() => {});
    }
  });
}

function unplugged(error: unknown): never {
  throw error instanceof RefusedError ? error : new UnavailableError(UNPLUGGED, { cause: error });
}
