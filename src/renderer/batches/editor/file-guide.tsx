import { Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { listed, properName } from '../../../shared/words.ts';
import { useNetwork } from '../../api/network.ts';
import { Fact, Facts } from '../../components/facts.tsx';
import { TemplateLink } from '../template-link.tsx';

/** What to write, for someone facing an empty editor. */
export function FileGuide(): ReactNode {
  const { chains } = useNetwork();
  const commenting = chains
    .filter(({ family }) => FAMILIES[family].carriesComment)
    .map(({ name }) => properName(name));

  return (
    <Stack gap="xs">
      <Title order={2}>Type or paste rows, or drop a file</Title>
      <Text c="dimmed">
        The first line names the columns. Each line after it is one transfer. <TemplateLink />
      </Text>
      <Facts>
        <Fact label="recipient">An address, an ENS name, or a name from the address book.</Fact>
        <Fact label="amount">What they receive, such as 1250.75. Fees come on top.</Fact>
        <Fact label="token, chain">
          {chains.map(({ name, tokens }) => (
            <div key={name}>
              {tokens.map(({ token }) => token).join(', ')} on {name}
            </div>
          ))}
        </Fact>
        <Fact label="reference">Optional. A reference is never paid twice.</Fact>
        <Fact label="memo">Optional. Your own words.</Fact>
        <Fact label="name, category">
          Optional. A payee’s name and an amount are enough for a row.
        </Fact>
        <Fact label="invoice_amount">With invoice_currency, in place of an amount.</Fact>
        <Fact label="pay_date">Optional, such as 2027-01-15. The row waits for that day.</Fact>
        <Fact label="comment">
          {commenting.length > 0 &&
            `Optional, on ${listed(commenting)}. It is sent on chain, as the memo that an exchange asks for.`}
        </Fact>
      </Facts>
    </Stack>
  );
}
