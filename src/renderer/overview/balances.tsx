import { Title } from '@mantine/core';
import { Fragment, type ReactNode } from 'react';
import { formatMoney, magnitudeOf } from '../../shared/amount.ts';
import { grouped } from '../../shared/collections.ts';
import type { AccountBalances, GasBalance } from '../../shared/overview.ts';
import { visible } from '../../shared/parsed.ts';
import { properName } from '../../shared/words.ts';
import { Totals } from '../components/amount.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Loading } from '../components/loading.tsx';
import { Tag } from '../components/tag.tsx';
import { Blank, Panel } from './panel.tsx';
import classes from './rows.module.css';
import { Unread } from './unread.tsx';
import { useHoldings } from './use-holdings.ts';

/** Rounds down, so that an account never seems to have more gas than it has. */
const ROUGHLY = new Intl.NumberFormat('en-US', {
  maximumSignificantDigits: 6,
  roundingMode: 'floor',
});

export function Balances(): ReactNode {
  const { data: holdings, error, refetch } = useHoldings();

  return (
    <Panel title="Balances">
      <Unread error={error} onRetry={refetch} />
      {!holdings && !error && <Loading>Asking the chains…</Loading>}
      {holdings?.length === 0 && <Blank>Each account’s tokens and gas will show here.</Blank>}

      {grouped(holdings ?? [], ({ account }) => account).map((chains) => {
        const [{ account, address }] = chains;

        return (
          <Fragment key={account}>
            <div className={classes.account}>
              <Title order={3} fz="xs" fw={500}>
                {visible(account)}
              </Title>
              <Copyable value={address} />
            </div>
            <ul className={classes.rows}>
              {chains.map((holding) => (
                <OnChain key={holding.chain} holding={holding} listed={address} />
              ))}
            </ul>
          </Fragment>
        );
      })}
    </Panel>
  );
}

/** `listed` is the address in the account's heading. Off EVM chains it has others. */
function OnChain({ holding, listed }: { holding: AccountBalances; listed: string }): ReactNode {
  const silent = 'trouble' in holding;

  return (
    <li className={classes.row}>
      <div className={classes.words}>
        <div className={classes.name}>{properName(holding.chain)}</div>
        <div className={classes.detail}>
          {silent ? <span title={holding.trouble}>No answer</span> : <Gas gas={holding.gas} />}
        </div>
        {holding.address !== listed && (
          <div className={classes.detail}>
            <Copyable value={holding.address} />
          </div>
        )}
      </div>
      <div className={classes.amounts}>
        {silent ? (
          <Tag label="Unknown" tone="warn" hint={holding.trouble} />
        ) : (
          <Totals of={holding.tokens} brief />
        )}
      </div>
    </li>
  );
}

function Gas({ gas }: { gas: GasBalance }): ReactNode {
  return (
    <span title={formatMoney(gas)}>
      {gas.low ? (
        <span className={classes.reason} data-tone="warn">
          Low gas:
        </span>
      ) : (
        'Gas:'
      )}{' '}
      {ROUGHLY.format(magnitudeOf(gas))} {gas.token}
    </span>
  );
}
