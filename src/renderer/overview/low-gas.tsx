import { Button, Group, Stack } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { plainAmount, smaller } from '../../shared/amount.ts';
import type { AccountBalances, GasBalance } from '../../shared/overview.ts';
import { visible } from '../../shared/parsed.ts';
import { counted, properName } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { payableTokens, useNetwork } from '../api/network.ts';
import { Copyable } from '../components/copyable.tsx';
import { Notice } from '../components/notice.tsx';
import { hrefToPay } from '../compose/target.ts';
import { useHoldings } from './use-holdings.ts';

type Held = AccountBalances & { gas: GasBalance };

/** Enough to end the warning, which comes below 25. */
const TRANSFERS_TO_SEND = 40n;

/** The accounts that have tokens on a chain, and will soon lack the gas to send them. */
export function LowGas(): ReactNode {
  const held = (useHoldings().data ?? []).filter((holding) => 'gas' in holding);
  const low = held.filter(({ gas }) => gas.low);
  const options = useApi().settings.read.queryOptions({ enabled: low.length > 0 });
  const { data: settings, isPending } = useQuery(options);
  if (low.length === 0 || isPending) return null;

  const watched = settings?.accounts.filter(({ signer }) => signer === 'watch') ?? [];
  // A Safe, which cannot pay the coin, has no count of transfers.
  const payers = held
    .filter(({ account, gas }) => gas.transfers && !watched.some(({ name }) => name === account))
    .toSorted((a, b) => Number(b.gas.amount - a.gas.amount));

  return (
    <Notice tone="warn" title="Gas is running low">
      <Stack gap={6}>
        {low.map((needy) => (
          <Shortage
            key={`${needy.account} ${needy.chain}`}
            needy={needy}
            payer={payers.find(({ chain, gas }) => chain === needy.chain && !gas.low)}
          />
        ))}
      </Stack>
    </Notice>
  );
}

function Shortage({ needy, payer }: { needy: Held; payer: Held | undefined }): ReactNode {
  const { account, address: recipient, chain, gas } = needy;
  const { token, transfers } = gas;
  const isPayable = payableTokens(useNetwork(), chain).some((each) => each.token === token);
  const state = `${visible(account)} has ${
    transfers
      ? `${token} for about ${counted(transfers, 'transfer')}`
      : `too little ${token} to send`
  } on ${properName(chain)}.`;

  if (!payer || !isPayable) {
    return (
      <div>
        {state} No other account here can spare any. Send {token} on {properName(chain)} to{' '}
        <Copyable value={recipient} whole /> from an exchange or a wallet.
      </div>
    );
  }

  const payment = { account: payer.account, recipient, amount: topUpBy(payer.gas), token, chain };
  return (
    <Group justify="space-between" gap="xs">
      <div>{state}</div>
      <Button
        component={Link}
        href={hrefToPay(payment)}
        variant="default"
        size="compact-sm"
        aria-label={`Send ${token} from ${payer.account} to ${account} on ${properName(chain)}`}
      >
        Send {token} from {visible(payer.account)}
      </Button>
    </Group>
  );
}

/** To two significant digits, and never more than half of what the payer has. */
function topUpBy({ amount: held, transfers, decimals }: GasBalance): string {
  const exact = smaller((held * TRANSFERS_TO_SEND) / BigInt(transfers ?? 1), held / 2n);
  const unit = 10n ** BigInt(Math.max(0, `${exact}`.length - 2));
  return plainAmount({ amount: exact - (exact % unit), decimals });
}
