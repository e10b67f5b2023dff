// SPDX-License-Identifier: UNLICENSED
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {IActionRunner} from "./interfaces/IActionRunner.sol";

contract ActionRunner is IActionRunner, ReentrancyGuardTransient {
    address internal constant NATIVE = 0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE;
    bytes4 private constant INCREASE_ALLOWANCE = bytes4(keccak256("increaseAllowance(address,uint256)"));

    uint256 private constant GAS_TO_FALL_BACK = 150_000;
    /// @dev Longer return data is truncated, so that copying it cannot use up the gas.
    uint256 private constant LONGEST_ANSWER = 256;

    receive() external payable {}

    /// @inheritdoc IActionRunner
    function run(Program calldata program) external nonReentrant {
        require(balanceAt(program.token, address(this)) >= program.amount, NotFunded());
        bytes32 id = keccak256(abi.encode(program));

        if (program.fallbackTo == address(0)) {
            _perform(program);
            emit Ran(id);
            return;
        }

        // A call passes on at most 63/64 of what is left.
        require(gasleft() >= program.gas + program.gas / 63 + GAS_TO_FALL_BACK, TooLittleGas());
        try this.attempt{gas: program.gas}(program) {
            emit Ran(id);
        } catch (bytes memory reason) {
            _sendAll(program.token, program.fallbackTo);
            _requireNone(program.token);
            emit FellBack(id, reason);
        }
    }

    /// @dev External only so that `run` can undo it as a whole.
    function attempt(Program calldata program) external {
        require(msg.sender == address(this), OnlySelf());
        _perform(program);
    }

    function balanceAt(address token, address holder) public view returns (uint256) {
        return token == NATIVE ? holder.balance : IERC20(token).balanceOf(holder);
    }

    function _perform(Program calldata program) internal {
        uint256 strayNative = address(this).balance;
        Step[] calldata steps = program.steps;

        address[] memory spenders = new address[](steps.length);
        for (uint256 i; i < steps.length; ++i) spenders[i] = _take(steps[i], i);

        for (uint256 i; i < steps.length; ++i) {
            if (spenders[i] == address(0)) continue;
            bytes memory revoke = abi.encodeCall(IERC20.approve, (spenders[i], 0));
            (bool ok, bytes memory reason) = _call(steps[i].target, 0, revoke);
            require(ok, StepFailed(i, reason));
        }

        address[] calldata tokens = program.tokens;
        _sendAll(program.token, program.recipient);
        for (uint256 i; i < tokens.length; ++i) _sendAll(tokens[i], program.recipient);

        // Checked after all transfers, since one token's hook could send another back.
        _requireNone(program.token);
        for (uint256 i; i < tokens.length; ++i) _requireNone(tokens[i]);
        require(address(this).balance <= strayNative, LeftOver(NATIVE));
    }

    /// @return spender The address to which the step gave an allowance, if any.
    function _take(Step calldata step, uint256 index) internal virtual returns (address spender) {
        bool reachable = step.data.length == 0 || step.target.code.length > 0;
        require(reachable && step.target != address(this), BadStep(index));
        (uint256 value, bytes memory data) = _filled(step, index);

        uint256 before = step.least == 0 ? 0 : balanceAt(step.gains, address(this));
        (bool ok, bytes memory reason) = _call(step.target, value, data);
        require(ok, StepFailed(index, reason));

        if (step.least > 0) {
            uint256 held = balanceAt(step.gains, address(this));
            uint256 gained = held > before ? held - before : 0;
            require(gained >= step.least, TooLittleGained(index, gained));
        }

        if (bytes4(data) == IERC20.approve.selector || bytes4(data) == INCREASE_ALLOWANCE) {
            // An old token reads missing arguments as zero, and ignores an address's upper bits.
            require(data.length >= 68, BadStep(index));
            assembly ("memory-safe") {
                spender := shr(96, mload(add(data, 48)))
            }
        }
    }

    function _filled(Step calldata step, uint256 index) private view returns (uint256 value, bytes memory data) {
        (value, data) = (step.value, step.data);

        for (uint256 i; i < step.fills.length; ++i) {
            Fill calldata fill = step.fills[i];
            uint256 amount = balanceAt(fill.token, address(this)) * fill.parts / fill.whole;
            uint256 offset = fill.offset;

            if (offset == 0) {
                value = amount;
                continue;
            }
            require(offset >= 4 && offset + 32 <= data.length, BadStep(index));
            assembly ("memory-safe") {
                mstore(add(add(data, 32), offset), amount)
            }
        }
    }

    function _sendAll(address token, address to) private {
        uint256 amount = balanceAt(token, address(this));
        if (amount == 0) return;

        (bool ok, bytes memory reason) = token == NATIVE
            ? _call(to, amount, "")
            : _call(token, 0, abi.encodeCall(IERC20.transfer, (to, amount)));
        require(ok, NotSent(token, reason));
    }

    function _requireNone(address token) private view {
        require(balanceAt(token, address(this)) == 0, LeftOver(token));
    }

    /// @dev A token that answers `false` has failed, though it did not revert.
    function _call(address target, uint256 value, bytes memory data) private returns (bool ok, bytes memory answer) {
        answer = new bytes(LONGEST_ANSWER);
        assembly ("memory-safe") {
            ok := call(gas(), target, value, add(data, 32), mload(data), add(answer, 32), LONGEST_ANSWER)
            if lt(returndatasize(), LONGEST_ANSWER) { mstore(answer, returndatasize()) }
        }

        bool answersYesOrNo = bytes4(data) == IERC20.transfer.selector || bytes4(data) == IERC20.approve.selector;
        if (ok && answersYesOrNo && answer.length > 0 && bytes32(answer) == 0) return (false, "");
    }
}
