// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// Answers as a Chainlink price feed does, with one round that it is given.
contract Feed {
    uint8 public constant decimals = 8;

    string public description = "EUR / USD";

    int256 private immutable _price;
    uint256 private immutable _updatedAt;

    constructor(int256 price, uint256 age) {
        (_price, _updatedAt) = (price, block.timestamp - age);
    }

    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        return (1, _price, _updatedAt, _updatedAt, 1);
    }
}
