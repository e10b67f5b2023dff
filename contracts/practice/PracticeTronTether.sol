// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {TetherLedger} from "./TetherLedger.sol";

/// @title A stablecoin with the quirks of Tether's on Tron
/// @notice `transfer` returns false when it succeeds, and it reverts without a reason. A blacklisted
/// address can be paid, and cannot spend.
contract PracticeTronTether is TetherLedger {
    string public constant name = "Practice Tether";

    mapping(address holder => bool) public isBlackListed;

    modifier onlyIssuer() {
        require(msg.sender == ISSUER);
        _;
    }

    constructor(address issuer) TetherLedger(issuer) {}

    function mint(address to, uint256 amount) external onlyIssuer {
        _mint(to, amount);
    }

    function addBlackList(address holder) external onlyIssuer {
        isBlackListed[holder] = true;
    }

    function removeBlackList(address holder) external onlyIssuer {
        isBlackListed[holder] = false;
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        _approve(spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        _move(msg.sender, to, amount);
        return false;
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        require(_spendAllowance(from, amount));
        _move(from, to, amount);
        return true;
    }

    function _move(address from, address to, uint256 amount) private {
        require(!isBlackListed[from] && to != address(0) && amount <= balanceOf[from]);

        balanceOf[from] -= amount;
        _credit(from, to, amount);
    }
}
