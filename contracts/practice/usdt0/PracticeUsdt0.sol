// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {TetherLedger} from "../TetherLedger.sol";

/// @title USDT away from its home chain: an ordinary token that an OFT mints and burns
/// @notice As with Tether's, a blocked address can be paid, and cannot spend.
contract PracticeUsdt0 is TetherLedger {
    string public constant name = "Practice USDT0";

    mapping(address holder => bool) public isBlocked;
    address public oftContract;

    modifier only(address caller) {
        require(msg.sender == caller, "caller is not allowed");
        _;
    }

    constructor(address issuer) TetherLedger(issuer) {}

    function setOFTContract(address oft) external only(ISSUER) {
        oftContract = oft;
    }

    function addToBlockedList(address holder) external only(ISSUER) {
        isBlocked[holder] = true;
    }

    function mint(address to, uint256 amount) external only(ISSUER) {
        _mint(to, amount);
    }

    function crosschainMint(address to, uint256 amount) external only(oftContract) {
        _mint(to, amount);
    }

    function crosschainBurn(address from, uint256 amount) external only(oftContract) {
        _debit(from, amount);
        totalSupply -= amount;
        emit Transfer(from, address(0), amount);
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        _approve(spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        return _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        require(_spendAllowance(from, amount), "insufficient allowance");
        return _move(from, to, amount);
    }

    function _move(address from, address to, uint256 amount) private returns (bool) {
        _debit(from, amount);
        _credit(from, to, amount);
        return true;
    }

    function _debit(address from, uint256 amount) private {
        require(!isBlocked[from], "from is blocked");
        require(amount <= balanceOf[from], "transfer amount exceeds balance");
        balanceOf[from] -= amount;
    }
}
