export const OUTLAYS: readonly string[] = [
  "alter table transfers add column account text not null default ''",
  "alter table transfers add column outlay text not null default ''",

  // The value of `maxSpendOf`, for the existing transfers. A subquery returns JSON as plain text.
  `update transfers set (account, outlay) = (
    select plan ->> 'account', json_object(
      'debits', json((
        select json_group_array(
          json_array(asset ->> 'token', asset ->> 'decimals', amount ->> '$."$int"')
        )
        from (
          select plan -> 'from' as asset, plan -> 'spend' as amount
          union all select value -> 'from', value -> 'amount' from json_each(plan, '$.extras')
        )
      )),
      'tolls', json((
        select json_group_array(value ->> '$.amount."$int"') from json_each(plan, '$.toll')
        where plan ->> '$.from.address' not glob '0x*'
      ))
    )
    from transfer_details where transfer_details.id = transfers.id
  )`,

  `create index transfers_by_signature on transfers (account, signed_at, status, final, id, outlay)
    where signed_at is not null`,
];
