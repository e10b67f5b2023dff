// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {TetherLedger} from "./TetherLedger.sol";

/// @title A stablecoin with the quirks of Tether's on Ethereum
/// @notice Its transfers and approvals return nothing, it reverts without a reason, and it changes
/// an allowance only from zero or to zero. A blacklisted address can be paid, and cannot spend.
contract PracticeTether is TetherLedger {
    string public constant name = "Practice Tether";

    mapping(address holder => bool) public isBlackListed;

    /// @notice Tether's is 0 today, and its owner can raise it. It comes out of what is received.
    uint256 public basisPointsRate;

    constructor(address issuer) TetherLedger(issuer) {}

    function mint(address to, uint256 amount) external {
        require(msg.sender == ISSUER);

        totalSupply += amount;
        balanceOf[to] += amount;
        emit Transfer(address(0), to, amount);
    }

    function addBlackList(address holder) external {
        require(msg.sender == ISSUER);

        isBlackListed[holder] = true;
    }

    function approve(address spender, uint256 amount) external {
        require(amount == 0 || allowance[msg.sender][spender] == 0);

        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
    }

    function setFee(uint256 basisPoints) external {
        require(msg.sender == ISSUER);

        basisPointsRate = basisPoints;
    }

    function transfer(address to, uint256 amount) external {
        _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external {
        uint256 allowed = allowance[from][msg.sender];
        require(amount <= allowed);

        if (allowed != type(uint256).max) allowance[from][msg.sender] = allowed - amount;
        _move(from, to, amount);
    }

    function _move(address from, address to, uint256 amount) private {
        require(!isBlackListed[from] && amount <= balanceOf[from]);

        balanceOf[from] -= amount;

        uint256 fee = (amount * basisPointsRate) / 10_000;
        if (fee > 0) {
            balanceOf[ISSUER] += fee;
            emit Transfer(from, ISSUER, fee);
        }
        balanceOf[to] += amount - fee;
        emit Transfer(from, to, amount - fee);
    }
}
