// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

/// Answers as a Chainlink proxy does in its second phase. Round n, of 100, is a day after the one
/// before it, and gives n dollars. The last is made as this is deployed.
contract FeedWithRounds {
    uint8 public constant decimals = 8;
    uint80 private constant PHASE = 2 << 64;

    string public description = "ETH / USD";

    uint256 private immutable _deployedAt = block.timestamp;

    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        return getRoundData(PHASE + 100);
    }

    function getRoundData(uint80 id) public view returns (uint80, int256, uint256, uint256, uint80) {
        require(id > PHASE && id <= PHASE + 100, "No data present");
        uint256 n = id - PHASE;
        uint256 time = _deployedAt - (100 - n) * 1 days;
        return (id, int256(n * 1e8), time, time, id);
    }
}
