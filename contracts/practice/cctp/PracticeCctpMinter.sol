// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {CctpPausable, CctpRemote, IFiatToken} from "./CctpCommon.sol";

/// @title Stands in for TokenMinterV2, for one token
contract PracticeCctpMinter is CctpPausable {
    address public immutable localTokenMessenger = msg.sender;
    mapping(address => uint256) public burnLimitsPerMessage;
    mapping(uint32 domain => mapping(bytes32 remoteToken => address)) public getLocalToken;

    constructor(address operator, address token, uint256 burnLimit, CctpRemote[] memory remotes)
        CctpPausable(operator)
    {
        burnLimitsPerMessage[token] = burnLimit;
        for (uint256 i; i < remotes.length; ++i) getLocalToken[remotes[i].domain][remotes[i].token] = token;
    }

    modifier onlyMessenger() {
        require(msg.sender == localTokenMessenger, "Caller not local TokenMessenger");
        _;
    }

    function burn(address token, uint256 amount) external whenNotPaused onlyMessenger {
        require(burnLimitsPerMessage[token] > 0, "Burn token not supported");
        require(amount <= burnLimitsPerMessage[token], "Burn amount exceeds per tx limit");
        IFiatToken(token).burn(amount);
    }

    function mint(uint32 source, bytes32 burnToken, address to, uint256 amount)
        external
        whenNotPaused
        onlyMessenger
        returns (address token)
    {
        token = getLocalToken[source][burnToken];
        require(token != address(0), "Mint token not supported");
        require(IFiatToken(token).mint(to, amount), "Mint operation failed");
    }
}
