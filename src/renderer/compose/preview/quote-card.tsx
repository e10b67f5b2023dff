import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { CompositionPreview } from '../../../shared/compose.ts';
import { breakdownOf } from '../../../shared/funds.ts';
import { properName } from '../../../shared/words.ts';
import { familyOn, useNetwork } from '../../api/network.ts';
import { useRail } from '../../api/rails.ts';
import { simulationOf } from '../../batches/batch/simulation.ts';
import { Holdings, simulatedHoldings } from '../../components/actions/holdings.tsx';
import { OnFailure } from '../../components/actions/on-failure.tsx';
import { Steps } from '../../components/actions/steps.tsx';
import { Address } from '../../components/address.tsx';
import { Amount } from '../../components/amount.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import { hasOptions, OptionFacts } from '../../components/option-facts.tsx';
import { RailName } from '../../components/rail-name.tsx';
import { Tag } from '../../components/tag.tsx';
import classes from './preview.module.css';

type Quote = NonNullable<CompositionPreview['quote']>;

/** One rail's quote: what leaves, what arrives, and the fees. */
export function QuoteCard({ quote }: { quote: Quote }): ReactNode {
  const { rail, from, recipient, chain, token, actions, riders, simulation, review } = quote;
  const [outflow] = review.outflows;
  const gas = review.gas.find(({ completes }) => !completes);
  const gasThere = review.gas.find(({ completes }) => completes);
  const isRoundTrip = familyOn(useNetwork(), chain) === 'ton';
  const { via } = useRail(rail);
  const tolls = gas?.tolls ?? [];
  const withGas = tolls.length > 0 ? 'In all with gas, at most' : 'Gas, at most';

  return (
    <div className={classes.card}>
      <div className={classes.part}>
        <dl className={classes.leg}>
          <dt>Leaves {properName(from.chain)}</dt>
          <dd>
            <Amount of={{ ...from, amount: -from.spend }} signed />
          </dd>
        </dl>
        {outflow && outflow.after >= 0n && (
          <Text c="dimmed" size="xs" ta="right">
            Balance after: <Amount of={{ ...outflow, amount: outflow.after }} />
          </Text>
        )}
      </div>

      <div className={classes.part}>
        <dl className={classes.leg}>
          <dt>Arrives on {isRoundTrip && actions ? via : properName(chain)}</dt>
          <dd>
            <Amount
              of={quote}
              signed={!actions}
              tone={simulation.ok && !actions ? 'good' : undefined}
            />
          </dd>
        </dl>
        {actions ? (
          <Steps actions={actions} traces={simulation.actions} />
        ) : (
          <Address of={recipient} whole stacked />
        )}
        {hasOptions(riders) && <OptionFacts riders={riders} />}
      </div>

      {actions && (
        <div className={classes.part}>
          {isRoundTrip && !simulation.ok && (
            <div>
              <Text c="dimmed">What is left returns to TON, for</Text>
              <Address of={recipient} whole stacked />
            </div>
          )}
          {simulation.ok && (
            <>
              <Text c="dimmed">Who ends up with what</Text>
              <Holdings
                label="Simulated holdings"
                recipient={recipient}
                holdings={simulatedHoldings(quote, actions)}
              />
            </>
          )}
          <OnFailure token={token} fallback={actions.fallback} />
        </div>
      )}

      <div className={classes.part}>
        <Facts amounts>
          <Fact label="Rail">
            <RailName of={rail} />
          </Fact>
          <Fact label="Fee">
            {from.fee > 0n ? (
              <Amount of={{ ...from, amount: from.fee }} />
            ) : (
              tolls.length === 0 && !gas?.parts && 'None'
            )}
          </Fact>
          {gas &&
            breakdownOf(gas).map(({ name, amount }) => (
              <Fact key={name} label={name}>
                <Amount of={{ ...gas, amount }} />
              </Fact>
            ))}
          <Fact label={gas?.parts ? 'Network fees, at most' : withGas}>
            {gas?.bySafe
              ? 'Paid by whoever executes it'
              : gas && gas.amount > 0n && <Amount of={gas} />}
          </Fact>
          {gasThere && (
            <Fact label={`Gas on ${properName(gasThere.chain)}, at most`}>
              <Amount of={gasThere} />
            </Fact>
          )}
          <Fact label="Simulation">
            <Tag {...simulationOf(review)} />
          </Fact>
        </Facts>
        {simulation.note && (
          <Text c="dimmed" size="xs" mt={6}>
            {simulation.note}
          </Text>
        )}
      </div>
    </div>
  );
}
